//! Typed Scheme's errors and inferred types, beside the source that gets them.

use mbt2wasm::{Emit, Options, Source};

fn listing(text: &str) -> Result<String, String> {
    let (source, mut options) = (Source::new("test.scm", text), Options::default());
    options.emit = Some(Emit::Types);
    let output = mbt2wasm::compile(&source, &options).map_err(|errors| errors.render(&source, false))?;
    Ok(String::from_utf8(output.bytes).unwrap())
}

fn error(text: &str) -> String {
    format!("{text}\n----\n{}", listing(text).unwrap_err())
}

fn types(text: &str) -> String {
    format!("{text}\n----\n{}", listing(text).unwrap())
}

snapshots! { error;
    unclosed_bracket: "(define (f x)\n  (+ x 1)\n(f 2)",
    wrong_bracket: "(let ([x 1)) x)",
    stray_bracket: "(+ 1 2))",
    dangling_quote: "(list ')",
    unclosed_string: "(display \"abc)",
    unknown_escape: "\"a\\qb\"",
    unknown_character: "#\\spaec",
    zero_denominator: "1/0",
    dotted_pair: "'(1 . 2)",
    quasiquote: "`(1 ,x)",
    full_width_bracket: "（+ 1 2）",
    malformed_forms: "(if #t 1)\n(let ([x]) x)\n(lambda x x)\n(lambda (1) 1)\n(lambda (x))\n(cond [else 1] [#t 2])\n()\n(+ (define x 1) 2)\n(let () (define-sum A [B]) 1)\n(set! car 1)",
    unknown_names: "(define-sum Tree [Leaf])\nLeaf\n(dispaly 1)\n(null? null)\n(case 1)\n(print list)",
    defined_twice: "(define x 1)\n(define x 2)",
    parameter_twice: "(lambda (x x) x)",
    faulty_declarations: "(define-record (Pair a) [first a] [second b])\n(define-sum A [B Numbr])\n(define-sum C [D List])\n(define-record E [x])",
    faulty_patterns: "(match 1 [(Cons x) x])\n(match 1 [(car x) x])\n(match 1 [(list x x) x])\n(match 1 [(or x 1) 1])\n(match 1 [(list x ...) x])\n(match 1 [() 1])",
    mismatches: "(+ 1 \"two\")\n(if 1 2 3)\n(if #t 1 'a)\n'(1 #\\a)\n(match 1 [(Nil) 0])\n(define (f [x Number]) String x)",
    faulty_calls: "(+ 1 2 3)\n(1 2)\n(rand 1 2)\n(lambda (f) (f f))\n(define (add x) (lambda (y) (+ x y)))\n(define sum (-> Number Number Number) add)",
    no_cascade: "(define (f x) (+ x #t))\n(define (g) (string-length (f 1)))\n(f \"anything\")\n(car 1)",
    annotation_too_general: "(define (f [x a]) a (+ x 1))\n(define g (-> a b) (lambda (y) y))\n(define h (List a) null)\n(set! h null)",
    assigned_variable_has_one_type: "(define same (lambda (x) x))\n(set! same (lambda (n) (+ n 1)))\n(same #t)",
    hidden_state_has_one_type: "(define (cell) (let ([old null]) (lambda (new) (let ([was old]) (set! old new) was))))\n(define swap (cell))\n(swap '(1))\n(swap '(#t))",
}

snapshots! { types;
    inferred_types: "(define (use) (tuple (compose not not) (compose car cdr)))
(define (compose f g) (lambda (x) (f (g x))))
(define second (compose car cdr))
(define stack null)
(define (push x) (set! stack (cons x stack)))
(push 'a)
(define (outer [x a]) (define (inner [y a]) (list x y)) inner)
(let ([same (lambda (x) x)]) ; a comment
  (tuple (same 1) (same '(\"s\")) (list same)))",
}

#[test]
fn deep_nesting_is_refused() {
    for opener in ["(", "'"] {
        assert!(listing(&opener.repeat(100_000)).unwrap_err().contains("nested more than 2500"));
    }
}

#[test]
fn a_type_that_squares_is_refused() {
    let steps: String = (0..40).map(|n| format!("(define (f{} x) (f{n} (f{n} x)))", n + 1)).collect();
    let error = listing(&format!("(define (f0 x) (tuple x x)) {steps}")).unwrap_err();
    assert!(error.contains("too large"), "{error:.500}");
}

#[test]
fn the_printing_of_values_that_are_never_made_is_left_out() {
    let prints_doubles = |text: &str| {
        let mut options = Options::default();
        options.emit = Some(Emit::Ir);
        let output = mbt2wasm::compile(&Source::new("test.scm", text), &options).unwrap();
        String::from_utf8(output.bytes).unwrap().contains("write_float")
    };
    assert!(!prints_doubles("(list (string-length (read-line)))"));
    assert!(prints_doubles("(list (rand))"));
}

fn warnings(text: &str) -> String {
    let source = Source::new("test.scm", text);
    format!("{text}\n----\n{}", mbt2wasm::check(&source, &Options::default()).unwrap().render(&source, false))
}

snapshots! { warnings;
    missing_cases: "(define-sum T [A] [B Number T])\n(define (f t) (match t [(T.A) 0] [(T.B _ (T.A)) 1]))\n(match '(1) [(list) 0] [(list _) 1])\n(match (tuple #t 1) [(tuple #t _) 0])\n(match 1 [(or 1 2) 0])",
    unreachable_clauses: "(match 1 [x 0] [1 1])\n(match '(a) ['(a) 0] [(cons 'a (Nil)) 1] [_ 2])",
    complete_or_unknown_matches: "(define-record R [a Bool])\n(match (R #t) [(R (or #t #f)) 0])\n(match '(1) [(and all (cons _ _)) 0] ['() 1])\n(match 1 [(not 1) 0] [1 1])\n(match #t [(? not) 0] [#t 1])",
}
