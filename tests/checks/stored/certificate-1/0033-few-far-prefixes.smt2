; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-fun alpha () Real)
(declare-fun deficit (Int Array_Int_Symbol Array_Int_Symbol Real) Real)
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun far_prefixes (Int Array_Int_Symbol Array_Int_Symbol Real) Int)
(declare-fun n () Int)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(assert
(and
(=> (>= n 0) (and (<= (far_prefixes n r s alpha) n) (<= (+ (* alpha (to_real (far_prefixes n r s alpha))) (ite (> (deficit n r s alpha) 0.0) (deficit n r s alpha) 0.0)) (to_real (differences n r s)))))
(not (=> (and (> alpha 0.0) (>= n 0)) (and (<= (far_prefixes n r s alpha) n) (<= (* alpha (to_real (far_prefixes n r s alpha))) (to_real (differences n r s))))))
))
(check-sat)
