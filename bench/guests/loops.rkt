#lang racket/base
; Loops: how many pairs of numbers up to 3,000 have no common divisor.
(define (euclid a b) (if (= b 0) a (euclid b (remainder a b))))
(define (row i count)
  (let next ([j 1] [count count])
    (if (> j 3000) count (next (+ j 1) (if (= (euclid i j) 1) (+ count 1) count)))))
(let rows ([i 1] [count 0])
  (if (> i 3000) count (rows (+ i 1) (row i count))))
