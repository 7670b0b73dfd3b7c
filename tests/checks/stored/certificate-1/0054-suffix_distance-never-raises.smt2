; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-datatype Symbols ((make-Symbols (Symbols.x_source Array_Int_Symbol) (Symbols.x_start Int) (Symbols.x_length Int))))
(declare-fun first_word () Symbols)
(declare-fun outer_passes () Int)
(declare-fun second_word () Symbols)
(assert
(let (($0 (= (Symbols.x_length first_word) (Symbols.x_length second_word))))
(let (($1 (and (not (not $0)) (and (>= outer_passes 0) (< outer_passes (ite (>= (- (Symbols.x_length first_word) 0) 0) (- (Symbols.x_length first_word) 0) 0))))))
(let (($2 (ite (< (+ 0 outer_passes) 0) (ite (>= (+ (+ 0 outer_passes) (Symbols.x_length first_word)) 0) (+ (+ 0 outer_passes) (Symbols.x_length first_word)) 0) (ite (<= (+ 0 outer_passes) (Symbols.x_length first_word)) (+ 0 outer_passes) (Symbols.x_length first_word)))))
(let (($3 (Symbols.x_length (make-Symbols (Symbols.x_source first_word) (+ (Symbols.x_start first_word) $2) (ite (>= (- (Symbols.x_length first_word) $2) 0) (- (Symbols.x_length first_word) $2) 0)))))
(let (($4 (ite (< (+ 0 outer_passes) 0) (ite (>= (+ (+ 0 outer_passes) (Symbols.x_length second_word)) 0) (+ (+ 0 outer_passes) (Symbols.x_length second_word)) 0) (ite (<= (+ 0 outer_passes) (Symbols.x_length second_word)) (+ 0 outer_passes) (Symbols.x_length second_word)))))
(and
(=> (and (>= (Symbols.x_length first_word) 0) $0) (not (not $0)))
(not (=> (and (>= (Symbols.x_length first_word) 0) $0) (not (or (not $0) (and $1 (not (and (>= $3 0) (= $3 (Symbols.x_length (make-Symbols (Symbols.x_source second_word) (+ (Symbols.x_start second_word) $4) (ite (>= (- (Symbols.x_length second_word) $4) 0) (- (Symbols.x_length second_word) $4) 0))))))) (and $1 (not (not (= 0 (- (Symbols.x_length first_word) (+ 0 outer_passes))))))))))
)))))))
(check-sat)
