; A query of a onesixth certificate. It must be unsat.
(set-logic ALL)
(declare-sort Symbol 0)
(define-sort Array_Int_Symbol () (Array Int Symbol))
(declare-datatype Symbols ((make-Symbols (Symbols.x_source Array_Int_Symbol) (Symbols.x_start Int) (Symbols.x_length Int))))
(declare-fun first_word () Symbols)
(declare-fun second_word () Symbols)
(assert
(let (($0 (= (Symbols.x_length first_word) (Symbols.x_length second_word))))
(and
(not (=> (and (>= (Symbols.x_length first_word) 0) $0) (not (not $0))))
true
)))
(check-sat)
