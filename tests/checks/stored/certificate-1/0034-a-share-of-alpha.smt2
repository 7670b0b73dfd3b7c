; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-fun alpha () Real)
(declare-fun beta () Real)
(assert
(and
(not (=> (> alpha 0.0) (= (* alpha (/ beta alpha)) beta)))
true
))
(check-sat)
