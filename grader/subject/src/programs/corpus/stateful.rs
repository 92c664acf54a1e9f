//! The corpora of chapters 6 and 7.
//!
//! In the frames, `v := v + v + I` leaves a trace of which operands ran, how often and in what
//! order. A memory that is dropped or used twice at any premise changes the final `v`.

use plkit_syntax::Language;

use super::{Corpus, Frame};

pub(super) const REFERENCES: Corpus = Corpus {
    language: Language::Ref,
    samples: "ref 1",
    typical: "
        ref 3
        !(ref 3)
        ref 3 := 4
        (letrec f(x) = 5 in f) 3
    ",
    edges: "",
    frames: &[Frame {
        outer: "let v = ref 1 in (P); !v",
        inner: "v := !v + !v + I; E",
        singly: false,
    }],
    programs: "
        let r = ref 1 in r := 2; !r
        let r = ref 1 in (r := 2) + 3
        let r = ref 1 in let s = ref 2 in !r - !s
        let r = ref 1 in let s = ref 1 in r := 5; !r - !s
        let r = ref 1 in let s = r in s := 5; !r
        let r = ref 1 in r := 2; r := 3; !r
        let r = ref 1 in r := true; !r
        let r = ref 1 in let s = ref 2 in r := s; !!r
        let r = ref (ref 1) in !r := 2; !!r
        let r = ref (ref 1) in !!r
        let r = ref 1 in r := r; !r := 2; !r
        let r = ref 1 in r := ref 2; !!r
        let r = ref 1 in !(r := 2; r)
        let r = ref 1 in !(ref (r := 2)) + !r
        let r = ref 1 in (r := 2; r) := !r + 5; !r
        let r = ref 1 in r := (r := 2; 3); !r
        let r = ref 1 in !r - (r := 5) - !r
        let r = ref 1 in let x = !r in r := 2; x
        let r = ref 1 in let f = fun x (!r) in r := 2; f 0
        let r = ref 1 in letrec f(x) = !r in r := 2; f 0
        let r = ref 1 in (fun x (x := 2)) r; !r
        let r = ref 1 in (r := 2; fun x (r := !r + x)) (r := !r + 3); !r
        let r = ref 1 in letrec f(x) = r := !r + x in (r := 2; f) (r := !r + 3); !r
        let r = ref 1 in (fun x (x + x)) (r := !r + 1); !r
        let r = ref 1 in if (r := 0; true) then !r else 5
        let r = ref 1 in if (r := 0; false) then 5 else !r
        let f = fun x (ref x) in let r = f 1 in let s = f 2 in !r - !s
        let f = let r = ref 0 in fun x (r := !r + 1) in f 0; f 0; f 0
        let r = ref 0 in letrec f(x) = if iszero x then 0 else (r := !r + x; f (x - 1)) in f 3; !r
        let r = ref 0 in r := fun x (if iszero x then 7 else !r (x - 1)); !r 2
        let r = ref 1 in 0 * (r := 2); !r
        letrec f(x) = if iszero x then 0 else let r = ref x in f (x - 1) + !r in f 40
    ",
};

pub(super) const VARIABLES: Corpus = Corpus {
    language: Language::Mut,
    samples: "",
    typical: "",
    edges: "",
    frames: &[Frame { outer: "let v = 1 in (P); v", inner: "v := v + v + I; E", singly: false }],
    programs: "
        let x = 1 in x := 2
        let x = 1 in x := 2; x
        let x = 1 in x := true; x
        let x = 1 in x := 2; x := 3; x
        x := 1
        let x = 1 in y := 2
        let x = 1 in x := y
        let x = 1 in let y = 2 in x := y; y := 5; x - y
        let x = 1 in let y = x in y := 2; x
        let x = 1 in let y = x in x := 2; y
        let x = 1 in (let x = 2 in x := 3); x
        let x = 1 in let y = 2 in x := (y := y + y + 1); x + y
        let x = 1 in x := (x := 2; 3); x
        let x = 1 in x - (x := 5) - x
        let x = 1 in 0 * (x := 2); x
        let x = 1 in if (x := 0; true) then x else 5
        let x = 1 in if (x := 0; false) then 5 else x
        let x = 1 in let f = fun y x in x := 2; f 0
        let x = 1 in letrec f(y) = x in x := 2; f 0
        let x = 1 in let f = fun y (x := 2) in let x = 5 in f 0; x
        let x = 1 in (fun y (y := 2)) x; x
        let x = 1 in letrec f(y) = y := 2 in f x; x
        let x = 1 in (fun x (x := 2)) 3; x
        let x = 1 in (x := 2; fun y (x := x + y)) (x := x + 3); x
        let x = 1 in letrec f(y) = x := x + y in (x := 2; f) (x := x + 3); x
        let x = 1 in (fun y (y + y)) (x := x + 1); x
        let f = let x = 0 in fun y (x := x + 1) in f 0; f 0; f 0
        let f = fun x (fun y (x := x + 1)) in let a = f 1 in let b = f 5 in a 0; a 0 - b 0
        let f = 0 in f := fun x (if iszero x then 7 else f (x - 1)); f 2
        letrec f(x) = if iszero x then 0 else (f (x - 1); x := x + 1; x) in f 3

        # Call by reference
        let x = 1 in (fun y y) <x>
        let x = 1 in (fun y (y := 2)) <x>; x
        let x = 1 in (fun x (x := 2)) <x>; x
        let x = 1 in let y = 5 in (fun y (y := y + 1)) <x>; x - y
        let x = 1 in (fun y (x := 2; y)) <x>
        let x = 1 in (fun y (y := 2; x)) <x>
        let x = 1 in (fun y (fun z (z := 2; y))) <x> <x>
        let x = 1 in (x := x + x + 1; fun y (y := y + y + 2)) <x>; x
        let f = fun y (y := 2) in let x = 1 in f <x>; x
        let x = 1 in let f = fun y (y := x) in let x = 2 in f <x>; x
        let x = 1 in let f = fun y x in let x = 2 in let z = 3 in f <z>
        let f = fun y z in let z = 1 in f <z>
        let f = let z = 1 in fun y z in let x = 2 in f <x>
        let f = let x = 1 in fun y y in f <x>
        let f = fun y (y := 2) in let g = fun z (f <z>) in let x = 1 in g <x>; x
        let f = fun y (y := 2) in let g = fun z (f <z>) in let x = 1 in g x; x
        (fun y 1) <x>
        let x = 1 in x <x>
        let x = 1 in true <x>
        let x = 1 in y <x>
        let x = 1 in letrec f(y) = y := 2 in f <x>; x
        let x = 1 in letrec f(x) = x := 2 in f <x>; x
        letrec f(y) = y := 2 in let x = 1 in f <x>; x
        letrec f(y) = if iszero y then 7 else (y := y - 1; f <y>) in let x = 2 in f <x> + x
        letrec f(y) = if iszero y then 7 else f (y - 1) in let x = 2 in let g = f in let f = 0 in g <x>
        let f = 0 in letrec f(y) = if iszero y then 7 else f (y - 1) in let x = 2 in f <x>
        let x = 1 in letrec f(y) = x in let x = 2 in f <x>
        letrec f(y) = x in let x = 2 in f <x>
        let x = 1 in letrec f(y) = y := y + y + 2 in (x := x + x + 1; f) <x>; x
        letrec f(y) = 1 in f <x>
        let x = 1 in letrec f(x) = x in let y = 2 in f <y>
        let x = 1 in letrec f(y) = y in let x = 2 in f <x>
    ",
};

pub(super) const POINTERS: Corpus = Corpus {
    language: Language::Ptr,
    samples: "
        new 1
        {}
        {a := 1, b := 2}
    ",
    typical: "
        new 3
        *(new 3)
        *(new 3) := 4
        {a := 3, b := 4}
        {a := 3, b := 4}.a
        {a := 3, b := 4}.b := 5
    ",
    edges: "",
    frames: &[],
    programs: "
        # Records
        {a := 3, b := 4}.b
        {b := 3, a := 4}.a
        {a := 3, b := 4}.c
        {a := 3, b := 4}.c := 5
        {}.a := 5
        let x = 1 in {}; x
        let x = new 1 in x <x>
        let x = {} in x <x>
        let a = 1 in {b := 3, c := 4}.a
        let a = 1 in {b := 3, c := 4}.a := 2
        {a := 3, b := a}
        let a = 1 in {a := 3, b := a}.b + a
        let r = {a := 1, b := 2} in r.a := 5; r.a - r.b
        let r = {a := 1, b := 2} in r.b := 5; r.a - r.b
        let r = {a := 1, b := 1} in r.b := 5; r.a
        let r = {a := 1, b := 2} in let s = r in s.a := 5; r.a
        let r = {a := 1, b := 2} in let s = {a := 3, b := 4} in s.a := 7; r.a + r.b - s.a - s.b
        let r = {a := 1, b := 2} in (fun s (s.a := 5)) r; r.a
        let r = {a := 1, b := 2} in (fun s (s := {a := 5, b := 6})) r; r.a
        let r = {a := {a := 1, b := 2}, b := {a := 3, b := 4}} in r.a.b := 7; r.a.a + r.a.b - r.b.a - r.b.b
        let r = {a := 1, b := 2} in r.a := r; r.a.a.b
        let r = {a := 1, b := 2} in (r.a := 5; r).a
        let r = {a := 1, b := 2} in (r.a := 5; r).b := r.a; r.b
        let r = {a := 1, b := 2} in r.a := (r.a := 5; 6); r.a
        let r = {a := 1, b := 2} in let s = r in r.a := (r := {a := 3, b := 4}; 5); r.a - s.a
        let x = 1 in let r = {a := x, b := x} in r.a := 5; x + r.b
        let x = 1 in let r = {a := (x := 2), b := x} in x := 7; r.a + r.b
        let f = fun x {a := x, b := 0} in let r = f 1 in let s = f 2 in r.a - s.a

        # Pointers
        &x
        let x = 1 in &x
        let x = 1 in *&x
        let x = 1 in *&x := 2; x
        let x = 1 in let p = &x in x := 2; *p
        let x = 1 in let p = &x in let x = 2 in *p := 5; x
        let x = 1 in let y = 2 in let p = &x in p := &y; *p := 5; x - y
        let x = 1 in let p = &x in let q = &p in **q := 5; x
        let x = 1 in let p = new x in *p := 5; x
        let x = 1 in (fun p (*p := 5)) &x; x
        let x = 1 in *((fun y &y) x) := 5; x
        let x = 1 in *((fun y &y) <x>) := 5; x
        let f = fun x &x in let p = f 1 in let q = f 2 in *p - *q
        let p = new 1 in let q = new 2 in *p - *q
        let p = new 1 in let q = new 1 in *p := 5; *p - *q
        let p = new 1 in let q = p in *q := 5; *p
        let p = new 1 in (*p := 2) + 3
        let p = new (new 1) in **p
        let p = new 1 in *p := p; **p := 2; *p
        let p = new 1 in *(*p := 2; p)
        let p = new 1 in *(*p := 2; p) := *p + 5; *p
        let p = new 1 in *p := (*p := 2; 3); *p
        let p = new 1 in let q = p in *p := (p := new 2; 3); *p - *q
        let p = new {a := 1, b := 2} in (*p).b := 5; (*p).b
    ",
};
