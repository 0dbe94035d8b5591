#lang racket/base
; List building: 5,000 times, make a list of 10,000 items, map it to another, and add that up.
(define (upto n items) (if (= n 0) items (upto (- n 1) (cons (- n 1) items))))
(define (each f items) (if (eq? items null) null (cons (f (car items)) (each f (cdr items)))))
(define (sum items total) (if (eq? items null) total (sum (cdr items) (+ total (car items)))))
(let rounds ([turn 0] [total 0])
  (if (= turn 5000)
      total
      (rounds (+ turn 1) (sum (each (lambda (x) (+ x turn)) (upto 10000 null)) (quotient total 2)))))
