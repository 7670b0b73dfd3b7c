; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-fun alpha () Real)
(declare-fun depth () Real)
(declare-fun far () Real)
(declare-fun share () Real)
(assert
(and
(not (=> (and (> alpha 0.0) (<= (* alpha far) (* (* alpha share) depth))) (<= far (* share depth))))
true
))
(check-sat)
