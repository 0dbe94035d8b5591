; A cond in which nothing holds has no value to add.
(display "before")
(+ 1 (cond [#f 1]))
