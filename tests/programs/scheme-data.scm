; Sums, records, tuples, and builtins and constructors as values.
(define-sum (Maybe a) [Just a] [Nothing])
(define-record (Pair a b) [left a] [right b])

(define (map f items)
  (match items
    [null null]
    [(Cons x rest) (Cons (f x) (map f rest))]))
(define (fold f start items)
  (match items
    [(Nil) start]
    [(cons x rest) (f x (fold f start rest))]))

(map Maybe.Just '(1 2))
(map Pair.right (list (Pair 1 "a") (Pair 2 "b")))
(map char-upcase (fold cons Nil '(#\o #\k)))
(fold * 1 '(2 3 1/4))
(match (tuple Maybe.Nothing (Pair 'k (Maybe.Just 5)))
  [(tuple (Maybe.Just n) _) n]
  [(tuple Maybe.Nothing (Pair 'k (Maybe.Just n))) (* n 2)])
(list (eq? Maybe.Nothing (Maybe.Nothing)) (eq? (Maybe.Just 1) (Maybe.Just 1)))
(list map)

(define (run [thunk (-> Unit a)]) a (thunk))
(define (apply f x) (f x))
(run (lambda () 'ran))
(apply (lambda () 'unit) (display ""))
(let ([r (rand)]) (and (< 0 r) (< r 1) (not (= r (rnd)))))

(define empty (map (lambda (x) x) null))
(tuple (cons 1 empty) (cons "one" empty))
(read-line)
