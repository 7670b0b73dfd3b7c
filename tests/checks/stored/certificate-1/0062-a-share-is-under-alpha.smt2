; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-fun alpha () Real)
(declare-fun bottom () Real)
(declare-fun top () Real)
(assert
(and
(not (=> (and (>= top 0.0) (> bottom 0.0)) (and (>= (/ top bottom) 0.0) (= (< (/ top bottom) alpha) (< top (* alpha bottom))))))
true
))
(check-sat)
