//! The corpus of chapters 1 to 5.

use plkit_syntax::Language;

use super::{Corpus, Frame};

pub(super) const CORPUS: Corpus = Corpus {
    language: Language::Fun,
    samples: "
        1
        0
        true
        false
        ()
        nil
        1 :: nil
        fun x x
    ",
    typical: "
        7 + 2
        7 - 2
        7 * 2
        7 / 2
        iszero 3
        if true then 1 else 2
        if false then 1 else 2
        let x = 3 in x
        (fun x 5) 3
        letrec f(x) = 5 in f 3
        2 = 2
        2 < 7
        not true
        2 :: 3 :: nil
        (2 :: nil) @ (3 :: nil)
        head (2 :: 3 :: nil)
        tail (2 :: 3 :: nil)
        isnil (2 :: nil)
        print 3
        2; 3
    ",
    edges: "
        0 + 0
        0 - 0
        0 * 0
        1 * 1
        0 / 1
        true = true
        false = false
        nil = nil
        (1 :: nil) = (1 :: nil)
        1 :: nil
        nil @ nil
    ",
    frames: &[
        Frame { outer: "let v = 1 in P", inner: "let w = v in E", singly: false },
        Frame { outer: "P", inner: "v", singly: true },
        Frame { outer: "P", inner: "print I; E", singly: true },
    ],
    programs: "
        # Integers
        -7 / -2
        7 / -2
        6 / -1
        6 * -1
        1 / 0 * 0
        0 * (1 / 0)
        100000 * 100000 - 1
        3000000000 + 3000000000 - 5999999999
        30000000001 / 3
        iszero -1
        iszero 2
        300 = 44
        -2 < -1
        not false
        true = false
        false = true

        # The scope of `let`
        let x = 1 in let x = 2 in x
        let x = 1 in let y = 2 in let x = 3 in x - y
        let x = 1 in let x = x + 1 in x
        let x = x in 1
        let x = 1 in y
        let x = 1 in (let x = 2 in x) - x
        let x = 1 in x - (let x = 2 in x)
        (let x = 1 in x) + x
        x + (let x = 1 in x)
        let x = let y = 1 in y in y
        if (let x = 0 in iszero x) then x else 1
        let x = 1 in let x' = 2 in let X = 4 in let xx = 8 in x + x + x' - X - xx - xx
        let a = 1 in let b = 2 in let c = 4 in let d = 8 in let e = 16 in let f = 32 in a + b + c + d + e + f
        let x = true in if x then x else 1

        # Calls and closures
        let x = 1 in let f = fun y x in let x = 2 in f 0
        let f = fun y x in let x = 1 in f 0
        let x = 1 in (fun y x) 0
        let x = 1 in (fun x x) 2
        let x = 1 in (fun x x) 2 - x
        (fun x x) 1 + x
        (fun x 1) x
        x (fun y 1)
        (let x = 1 in fun y x) 0
        (let x = 1 in fun y y) x
        let x = 2 in (let x = 1 in fun y y) x
        let f = fun y y in let x = 2 in f x
        (fun x (fun y (x - y))) 5 2
        (fun x (fun x x)) 1 2
        let f = fun x (fun y x) in let a = f 1 in let b = f 2 in a 0 - b 0
        let f = fun x (f x) in f 1
        let f = fun x (if iszero x then 7 else f (x - 1)) in f 1
        let f = fun x 1 in let f = fun x (if iszero x then 2 else f 0) in f 1
        (fun f (f (f 2))) (fun x (x + x))
        (fun f (f f)) (fun x 1)
        let f = fun y x in let g = fun x (f 0) in g 1
        let x = 1 in let f = fun y x in let g = fun x (f 0) in g 2 - f 0
        fun x y
        (fun x 1) 2 3

        # Recursion
        letrec f(x) = if iszero x then 0 else x + f (x - 1) in f 4
        letrec f(x) = if iszero x then 0 else 1 + f (x - 1) in f 150
        letrec f(x) = if iszero x then 0 else f (x - 1) + x in f 3
        letrec f(x) = x in f
        letrec f(x) = y in 1
        letrec f(x) = x in x
        letrec f(x) = x in f 1 + x
        letrec f(x) = 1 in f x
        letrec f(x) = 1 in f + 1
        letrec f(x) = f in f 0 0
        (letrec f(x) = 1 in 2) + f 0
        let x = 1 in letrec f(x) = x in f 2 - x
        let y = 1 in letrec f(x) = y in let y = 2 in f 0
        let y = 1 in letrec f(x) = if iszero x then y else let y = 2 in f (x - 1) in f 1
        letrec f(x) = y in let y = 1 in f 0
        letrec f(x) = if iszero x then y else let y = 2 in f (x - 1) in f 1
        letrec f(x) = x in let y = 1 in f y
        let y = 1 in letrec f(x) = x in let y = 2 in f y
        let f = 1 in letrec f(x) = if iszero x then 2 else f 0 in f 1
        let f = fun x 1 in letrec f(x) = if iszero x then 2 else f 0 in f 1
        (letrec f(x) = if iszero x then 2 else f 0 in f) 1
        let f = 1 in (letrec f(x) = x in f) f
        letrec f(x) = if iszero x then 2 else f 0 in let g = f in let f = fun x 3 in g 1
        letrec f(x) = fun y (if iszero x then y else f (x - 1) (y + x)) in f 3 1
        letrec f(x) = 1 in letrec g(x) = f x in letrec f(x) = 2 in g 0
        (let y = 1 in letrec f(x) = y in f) 0
        let y = 2 in (let y = 1 in letrec f(x) = y in f) 0
        letrec f(g) = g 1 in f (fun x x)

        # Mutual recursion
        letrec f(x) = 1 and g(y) = 2 in f 0
        letrec f(x) = 1 and g(y) = 2 in g 0
        letrec f(x) = x and g(y) = y in f 1 - g 2
        letrec f(x) = g x and g(y) = y + 1 in f 1
        letrec f(x) = x + 1 and g(y) = f y in g 1
        letrec f(x) = if iszero x then 1 else f 0 and g(y) = 2 in f 1
        letrec f(x) = 2 and g(y) = if iszero y then 1 else g 0 in g 1
        letrec f(x) = if iszero x then 1 else g (x - 1) + 2 and g(y) = if iszero y then 10 else f (y - 1) + 20 in f 4 - g 3 - f 3
        (letrec f(x) = if iszero x then 1 else g (x - 1) and g(y) = if iszero y then 2 else f (y - 1) in f) 3
        (letrec f(x) = if iszero x then 1 else g (x - 1) and g(y) = if iszero y then 2 else f (y - 1) in g) 3
        (letrec f(x) = if iszero x then 1 else f 0 and g(y) = 2 in f) 1
        (letrec f(x) = 1 and g(y) = 2 in f) 0
        letrec f(x) = g x and g(y) = 1 in let g = fun y 2 in f 0
        let f = 1 in let g = 2 in letrec f(x) = if iszero x then g 0 else f 0 and g(y) = 3 in f 1 + g 0
        let z = 1 in letrec f(x) = z and g(y) = z + f y in let z = 5 in f 0 + g 0
        let z = 1 in letrec f(x) = g x and g(y) = z in let z = 5 in f 0
        let z = 1 in letrec f(x) = if iszero x then z else let z = 2 in f 0 and g(y) = 0 in f 1
        let z = 1 in letrec f(x) = 0 and g(y) = 0 in z
        let z = 1 in letrec f(x) = x and g(y) = y in let z = 2 in f z + g z
        let x = 5 in let y = 7 in letrec f(x) = g 1 + y and g(y) = x in f 2 + x + y
        let y = 1 in letrec f(x) = 0 and g(y) = y in g 2
        let x = 1 in letrec f(x) = x and g(y) = 0 in f 2
        letrec f(x) = z and g(y) = 0 in let z = 1 in f 0
        letrec f(x) = 0 and g(y) = z in let z = 1 in g 0
        letrec f(x) = g 0 and g(y) = z in let z = 1 in f 0
        letrec f(x) = g 0 and g(y) = x in f 1
        letrec f(x) = y and g(y) = 0 in f 1
        letrec f(x) = 0 and g(y) = x in g 1
        letrec f(x) = 0 and g(y) = 0 in x
        letrec f(x) = 0 and g(y) = 0 in f z
        letrec f(x) = 0 and g(y) = 0 in f + 1
        letrec f(x) = 0 and g(y) = 0 in f
        letrec f(x) = print x and g(y) = 0 in print 1; f (print 2; 3)
        letrec f(x) = 0 and g(y) = 0 in (print 1; f) 0

        # Lists
        (1 :: 2 :: nil) @ (3 :: 4 :: nil)
        (1 :: 1 :: nil) @ (1 :: nil)
        nil @ (1 :: 2 :: nil)
        (1 :: 2 :: nil) @ nil
        tail (1 :: 2 :: 3 :: nil)
        head (1 :: 2 :: 3 :: nil)
        tail (1 :: nil)
        1 :: true :: () :: nil :: (2 :: nil) :: (fun x x) :: nil
        (1 :: nil) @ (true :: nil)
        (nil :: nil) @ ((1 :: nil) :: nil)
        head ((1 :: nil) :: nil)
        head (nil :: nil)
        isnil (nil :: nil)
        isnil (() :: nil)
        isnil ((fun x x) :: nil)
        head ((fun x x) :: nil) 1
        (1 :: 2 :: nil) = (1 :: 2 :: nil)
        (1 :: 2 :: nil) = (1 :: 3 :: nil)
        (1 :: 2 :: nil) = (3 :: 2 :: nil)
        (1 :: 2 :: nil) = (2 :: 1 :: nil)
        (1 :: 2 :: 3 :: nil) = (1 :: 2 :: 4 :: nil)
        (1 :: 2 :: nil) = (1 :: nil)
        (1 :: nil) = (1 :: 2 :: nil)
        (1 :: nil) = nil
        nil = (1 :: nil)
        not (nil = nil)
        not (true = true)
        (true :: false :: nil) = (true :: false :: nil)
        (true :: nil) = (false :: nil)
        letrec f(l) = if isnil l then nil else f (tail l) @ (head l :: nil) in f (1 :: 2 :: 3 :: nil)

        # Printing
        print -3
        true = (print 1; true)
        (print 1; true) = true
        nil = (print 1; nil)
        (print 1; nil) = nil
        letrec f(x) = 0 and g(y) = print 1 in g 0
        letrec f(x) = 0 and g(y) = 0 in g (print 1)
        print 1; print 2; print 3
        (print 1; print 2); print 3
        let x = print 1 in print 2; x; x
        let x = print 1 in 2
        (fun x (print 2; x; x)) (print 1)
        let f = fun x (print x) in f 1; f 1
        if (print 1; true) then print 2 else print 3
        if (print 1; false) then print 2 else print 3
        letrec f(x) = if iszero x then () else (print x; f (x - 1); print x) in f (print 9; 2)
        letrec f(x) = x in (print 1; f) 2
    ",
};
