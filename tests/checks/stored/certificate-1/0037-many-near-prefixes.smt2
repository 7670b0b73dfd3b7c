; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-fun alpha () Real)
(declare-fun beta () Real)
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun far_prefixes (Int Array_Int_Symbol Array_Int_Symbol Real) Int)
(declare-fun n () Int)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(assert
(and
(=> (and (> alpha 0.0) (>= n 0)) (and (<= (far_prefixes n r s alpha) n) (<= (* alpha (to_real (far_prefixes n r s alpha))) (to_real (differences n r s)))))
(=> (> alpha 0.0) (= (* alpha (/ beta alpha)) beta))
(=> (and (> alpha 0.0) (<= (* alpha (to_real (far_prefixes n r s alpha))) (* (* alpha (/ beta alpha)) (to_real n)))) (<= (to_real (far_prefixes n r s alpha)) (* (/ beta alpha) (to_real n))))
(not (=> (and (> alpha 0.0) (>= n 0) (= (to_real (differences n r s)) (* beta (to_real n)))) (>= (to_real (- n (far_prefixes n r s alpha))) (* (- 1.0 (/ beta alpha)) (to_real n)))))
))
(check-sat)
