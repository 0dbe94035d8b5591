; A definition has no value until it has run.
(display "before")
(define a (+ b 1))
(define b 1)
