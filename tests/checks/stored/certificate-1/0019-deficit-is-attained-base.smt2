; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-fun alpha () Real)
(declare-fun deficit (Int Array_Int_Symbol Array_Int_Symbol Real) Real)
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(declare-fun worst_start (Int Array_Int_Symbol Array_Int_Symbol Real) Int)
(assert
(and
(= (deficit 0 r s alpha) (ite (<= 0 0) (- 1.0) (- (+ (ite (> (deficit (- 0 1) r s alpha) 0.0) (deficit (- 0 1) r s alpha) 0.0) (to_real (ite (= (select r (- 0 1)) (select s (- 0 1))) 0 1))) alpha)))
(not (ite (= 0 0) (< (deficit 0 r s alpha) 0.0) (and (and (>= (worst_start 0 r s alpha) 0) (< (worst_start 0 r s alpha) 0)) (= (- (to_real (- (differences 0 r s) (differences (worst_start 0 r s alpha) r s))) (* alpha (to_real (- 0 (worst_start 0 r s alpha))))) (deficit 0 r s alpha)))))
))
(check-sat)
