; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-fun alpha () Real)
(declare-fun deficit (Int Array_Int_Symbol Array_Int_Symbol Real) Real)
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun j () Int)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(assert
(and
(not (=> (and (>= j 0) (< j 0)) (<= (- (to_real (- (differences 0 r s) (differences j r s))) (* alpha (to_real (- 0 j)))) (deficit 0 r s alpha))))
true
))
(check-sat)
