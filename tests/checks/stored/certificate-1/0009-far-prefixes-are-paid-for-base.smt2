; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-fun alpha () Real)
(declare-fun deficit (Int Array_Int_Symbol Array_Int_Symbol Real) Real)
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun far_prefixes (Int Array_Int_Symbol Array_Int_Symbol Real) Int)
(declare-fun near (Array_Int_Symbol Array_Int_Symbol Real Int) Bool)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(assert
(and
(= (far_prefixes 0 r s alpha) (ite (<= 0 0) 0 (+ (far_prefixes (- 0 1) r s alpha) (ite (not (near r s alpha (+ (- 0 1) 1))) 1 0))))
(= (deficit 0 r s alpha) (ite (<= 0 0) (- 1.0) (- (+ (ite (> (deficit (- 0 1) r s alpha) 0.0) (deficit (- 0 1) r s alpha) 0.0) (to_real (ite (= (select r (- 0 1)) (select s (- 0 1))) 0 1))) alpha)))
(= (differences 0 r s) (ite (<= 0 0) 0 (+ (differences (- 0 1) r s) (ite (distinct (select r (- 0 1)) (select s (- 0 1))) 1 0))))
(not (and (<= (far_prefixes 0 r s alpha) 0) (<= (+ (* alpha (to_real (far_prefixes 0 r s alpha))) (ite (> (deficit 0 r s alpha) 0.0) (deficit 0 r s alpha) 0.0)) (to_real (differences 0 r s)))))
))
(check-sat)
