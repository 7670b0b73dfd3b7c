; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-datatype Symbols ((make-Symbols (Symbols.x_source Array_Int_Symbol) (Symbols.x_start Int) (Symbols.x_length Int))))
(declare-fun differences (Int Array_Int_Symbol Array_Int_Symbol) Int)
(declare-fun n () Int)
(declare-fun r () Array_Int_Symbol)
(declare-fun s () Array_Int_Symbol)
(declare-fun spec_hamming_distance (Symbols Symbols) Int)
(declare-fun sum (Symbols Symbols Int) Int)
(declare-fun t () Int)
(assert
(and
(and (=> (and (>= (Symbols.x_length (make-Symbols r t n)) 0) (= (Symbols.x_length (make-Symbols r t n)) (Symbols.x_length (make-Symbols s t n)))) (= (spec_hamming_distance (make-Symbols r t n) (make-Symbols s t n)) (sum (make-Symbols r t n) (make-Symbols s t n) (Symbols.x_length (make-Symbols r t n))))) (= 0 (sum (make-Symbols r t n) (make-Symbols s t n) 0)) (=> (and (>= 0 0) (< 0 (Symbols.x_length (make-Symbols r t n)))) (= (sum (make-Symbols r t n) (make-Symbols s t n) (+ 0 1)) (+ (sum (make-Symbols r t n) (make-Symbols s t n) 0) (ite (not (= (select (Symbols.x_source (make-Symbols r t n)) (+ (Symbols.x_start (make-Symbols r t n)) 0)) (select (Symbols.x_source (make-Symbols s t n)) (+ (Symbols.x_start (make-Symbols s t n)) 0)))) 1 0)))))
(=> (>= n 0) (=> (and (>= t 0) (<= n n)) (and (>= (sum (make-Symbols r t n) (make-Symbols s t n) n) 0) (= (sum (make-Symbols r t n) (make-Symbols s t n) n) (- (differences (+ t n) r s) (differences t r s))))))
(not (=> (and (>= t 0) (>= n 0)) (and (>= (spec_hamming_distance (make-Symbols r t n) (make-Symbols s t n)) 0) (= (spec_hamming_distance (make-Symbols r t n) (make-Symbols s t n)) (- (differences (+ t n) r s) (differences t r s))))))
))
(check-sat)
