; Only an exact zero is refused as a divisor.
(display "before")
(/ (/ 1 0.0) 0)
