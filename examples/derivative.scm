; Differentiates a polynomial symbolically, then finds its root by Newton's method in exact fractions.

(define-sum Term
  [X]
  [Constant Number]
  [Sum Term Term]
  [Product Term Term])

(define (sum a b)
  (match (tuple a b)
    [(tuple (Term.Constant 0) _) b]
    [(tuple _ (Term.Constant 0)) a]
    [_ (Term.Sum a b)]))

(define (product a b)
  (match (tuple a b)
    [(or (tuple (Term.Constant 0) _) (tuple _ (Term.Constant 0))) (Term.Constant 0)]
    [(tuple (Term.Constant 1) _) b]
    [(tuple _ (Term.Constant 1)) a]
    [_ (Term.Product a b)]))

(define (derivative term)
  (match term
    [(Term.X) (Term.Constant 1)]
    [(Term.Constant _) (Term.Constant 0)]
    [(Term.Sum a b) (sum (derivative a) (derivative b))]
    [(Term.Product a b) (sum (product (derivative a) b) (product a (derivative b)))]))

(define (value term x)
  (match term
    [(Term.X) x]
    [(Term.Constant n) n]
    [(Term.Sum a b) (+ (value a x) (value b x))]
    [(Term.Product a b) (* (value a x) (value b x))]))

(define (show term)
  (define (infix a operator b)
    (display "(") (show a) (display operator) (show b) (display ")"))
  (match term
    [(Term.X) (display "x")]
    [(Term.Constant n) (display n)]
    [(Term.Sum a b) (infix a " + " b)]
    [(Term.Product a b) (infix a " * " b)]))

(define f (sum (product Term.X Term.X) (Term.Constant -2)))
(define slope (derivative f))

(display "f  = ") (show f) (display "\n")
(display "f' = ") (show slope) (display "\n")

(let improve ([x 1] [steps 6])
  (cond
    [(= steps 0) (* x 1.0)]
    [else (println x)
          (improve (- x (/ (value f x) (value slope x))) (- steps 1))]))
