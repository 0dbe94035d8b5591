; A match that misses the case fails.
(display "before")
(match '(1) [(Nil) 0])
