; The loop first runs while `limit` is computed, and the later functions that it is given read `limit`.
(define (count-if keep? n)
  (let loop ([i 0] [found 0]) (if (= i n) found (loop (+ i 1) (if (keep? i) (+ found 1) found)))))
(define limit (count-if (lambda (i) (> i 9)) 25))
limit
(count-if (lambda (i) (< i limit)) 30)
(count-if (lambda (i) (> i limit)) 40)
