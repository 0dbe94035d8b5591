; A string's length is no position in it.
(display "before")
(string-ref "abc" 3)
