; Counts the ways to place eight queens, and draws the first.

(define (append-map f items)
  (define (append a b)
    (match a
      [(Nil) b]
      [(Cons x rest) (cons x (append rest b))]))
  (match items
    [(Nil) null]
    [(Cons x rest) (append (f x) (append-map f rest))]))

(define (range from to)
  (if (= from to) null (cons from (range (+ from 1) to))))

(define (count items)
  (let loop ([items items] [n 0])
    (if (eq? items null) n (loop (cdr items) (+ n 1)))))

(define (safe? column placed)
  (let check ([placed placed] [distance 1])
    (match placed
      [(Nil) #t]
      [(Cons other rest)
       (and (not (= other column))
            (not (= other (+ column distance)))
            (not (= other (- column distance)))
            (check rest (+ distance 1)))])))

(define (solutions size rows)
  (define (extend placed)
    (append-map (lambda (column) (if (safe? column placed) (list (cons column placed)) null))
                (range 0 size)))
  (if (= rows 0) '(()) (append-map extend (solutions size (- rows 1)))))

(define (draw size queen)
  (list->string (append-map (lambda (column) (string->list (if (= column queen) " Q" " ."))) (range 0 size))))

(define all (solutions 8 8))

(let rows ([queens (car all)])
  (cond [(not (eq? queens null))
         (display (draw 8 (car queens)))
         (display "\n")
         (rows (cdr queens))]))
(count all)
