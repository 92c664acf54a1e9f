(* Model-written and correct. Big steps, renaming with primes only on a clash; pairs for the predecessor. *)

type exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string

type lambda =
  | LVAR of var
  | LPROC of var * lambda
  | LCALL of lambda * lambda

let rec free x term =
  match term with
  | LVAR y -> x = y
  | LPROC (y, body) -> x <> y && free x body
  | LCALL (f, a) -> free x f || free x a

let rec unused y taken = if taken y then unused (y ^ "'") taken else y

let rec subst x value term =
  match term with
  | LVAR y -> if x = y then value else term
  | LCALL (f, a) -> LCALL (subst x value f, subst x value a)
  | LPROC (y, _) when x = y -> term
  | LPROC (y, body) when free y value ->
    let z = unused y (fun name -> name = x || free name value || free name body) in
    LPROC (z, subst x value (subst y (LVAR z) body))
  | LPROC (y, body) -> LPROC (y, subst x value body)

let rec head term =
  match term with
  | LCALL (f, a) ->
    (match head f with LPROC (x, body) -> head (subst x a body) | stuck -> LCALL (stuck, a))
  | _ -> term

let rec reduce term =
  match head term with
  | LVAR x -> LVAR x
  | LPROC (x, body) -> LPROC (x, reduce body)
  | LCALL (f, a) -> LCALL (reduce f, reduce a)

let ( $ ) f a = LCALL (f, a)
let fn x body = LPROC (x, body (LVAR x))
let zero = fn "s" (fun _ -> fn "z" (fun z -> z))
let succ = fn "n" (fun n -> fn "s" (fun s -> fn "z" (fun z -> s $ (n $ s $ z))))
let first = fn "a" (fun a -> fn "b" (fun _ -> a))
let pair = fn "a" (fun a -> fn "b" (fun b -> fn "k" (fun k -> k $ a $ b)))
let slide = fn "p" (fun p -> pair $ (p $ zero) $ (succ $ (p $ zero)))
let pred = fn "n" (fun n -> n $ slide $ (pair $ zero $ zero) $ first)
let add = fn "n" (fun n -> n $ succ)
let turing = fn "x" (fun x -> fn "y" (fun y -> y $ (x $ x $ y)))

let rec translate = function
  | CONST 0 -> zero
  | CONST n -> succ $ translate (CONST (n - 1))
  | VAR x -> LVAR x
  | ADD (l, r) -> add $ translate l $ translate r
  | SUB (l, r) -> translate r $ pred $ translate l
  | MUL (l, r) -> translate l $ (add $ translate r) $ zero
  | ISZERO e -> translate e $ (first $ zero) $ first
  | IF (test, yes, no) -> translate test $ translate yes $ translate no
  | LET (x, bound, body) -> translate (CALL (PROC (x, body), bound))
  | LETREC (f, x, body, rest) ->
    translate (PROC (f, rest)) $ (turing $ turing $ translate (PROC (f, PROC (x, body))))
  | PROC (x, body) -> LPROC (x, translate body)
  | CALL (f, a) -> translate f $ translate a
