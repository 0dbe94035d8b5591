; The empty list has no first element.
(display "before")
(car (cdr '(1)))
