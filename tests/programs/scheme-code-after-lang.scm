#lang racket (display 1)
#lang racket/base(display 2)
(display 3)
