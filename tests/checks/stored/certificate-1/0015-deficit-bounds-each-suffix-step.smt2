; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-fun alpha () Real)
(declare-fun deficit (Int Array_Int_Symbol Array_Int_Symbol Real) Real)
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun i () Int)
(declare-fun j () Int)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(assert
(and
(and (>= i 0) (=> (and (>= j 0) (< j i)) (<= (- (to_real (- (differences i r s) (differences j r s))) (* alpha (to_real (- i j)))) (deficit i r s alpha))))
(= (deficit (+ i 1) r s alpha) (ite (<= (+ i 1) 0) (- 1.0) (- (+ (ite (> (deficit (- (+ i 1) 1) r s alpha) 0.0) (deficit (- (+ i 1) 1) r s alpha) 0.0) (to_real (ite (= (select r (- (+ i 1) 1)) (select s (- (+ i 1) 1))) 0 1))) alpha)))
(= (differences (+ i 1) r s) (ite (<= (+ i 1) 0) 0 (+ (differences (- (+ i 1) 1) r s) (ite (distinct (select r (- (+ i 1) 1)) (select s (- (+ i 1) 1))) 1 0))))
(not (=> (and (>= j 0) (< j (+ i 1))) (<= (- (to_real (- (differences (+ i 1) r s) (differences j r s))) (* alpha (to_real (- (+ i 1) j)))) (deficit (+ i 1) r s alpha))))
))
(check-sat)
