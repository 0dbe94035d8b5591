; Forms that mean the same in Racket, which gave the answer.
(define (even? n) (or (= n 0) (odd? (- n 1))))
(define (odd? n) (and (not (= n 0)) (even? (- n 1))))
(even? 1000001)

(define (make-counter)
  (let ([count 0])
    (lambda () (set! count (+ count 1)) count)))
(define first (make-counter))
(define second (make-counter))
(list (first) (first) (second) (first))

(let ([x 1] [y 2]) (let ([x y] [y x]) (list x y)))
(let* ([x 1] [x (+ x 1)] [y (* x 10)]) (list x y))
(letrec ([down (lambda (n) (if (= n 0) '() (cons n (up (- n 1)))))]
         [up (lambda (n) (down n))])
  (down 3))
(let loop ([i 0] [sum 0]) (if (> i 100000) sum (loop (+ i 1) (+ sum (* i i)))))
(define (later)
  (define (early) (* late 2))
  (define late 21)
  (early))
(later)
(let ([same (lambda (x) x)]) (display (same "twice ")) (same 2))
(let ([list (lambda (x) (+ x 1))] [if 3]) (list if))
((lambda (a b c d e f) (list f e d c b a)) 1 2 3 4 5 6)

(cond [(> 1 2) 'no] [(< 1 2) => (lambda (held) (if held 'yes 'no))] [else 'never])
(cond [#f] [(= 1 1)])
(cond [#f (display "unreached")])
(list (and) (or) (and #t #f) (or #f #t))
(begin 1 (begin (display "two\n") 3) (define inside 4) inside)
#;(skipped datum) #| and a comment |#

(define (describe items)
  (match items
    ['() "empty"]
    ['(1 2) "one two"]
    [(list (? even? n)) "one even"]
    [(list _ (not 0) _) "three"]
    [(and (var whole) (cons (or 7 8) rest)) (if (eq? (cdr whole) rest) "shared" "copied")]
    [_ "other"]))
(list (describe null) (describe '(1 2)) (describe '(4)) (describe '(0 1 0)) (describe '(8 0 0)) (describe '(3)))
(match (string-append "a" "b") ["ab" #\y] [_ #\n])
(match 1.0 [1 'exact] [1.0 'inexact])

(define pair (list 1 2))
(list (eq? pair pair) (eq? pair (list 1 2)) (eq? 'a 'a) (eq? "s" "s") (eq? "s" (string-copy "s")) (eq? 2 2.0))
''quoted
'((a b) () (quote c))
(display (list "text" "λ"))
(println "tab\t\"quote\" \\ \u0001 \e λ\u200b")
(list #\a #\space #\newline #\nul #\λ #\u00a0 #\()
(list (char-upcase #\ä) (char-downcase #\Σ) (char-upcase #\ß) (char-upcase #\1) (integer->char 20013))
(list (char-alphabetic? #\中) (char-alphabetic? #\1) (char-lower-case? #\z) (char-upper-case? #\z) (char-whitespace? #\u3000))
(list (substring "héllo" 1 4) (list->string (cons (string-ref "héllo" 1) (string->list "xy"))) (read-line) (read-line))
(list (string-length "héllo") (char->integer #\A))
