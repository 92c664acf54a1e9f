(* Model-written and correct. Normalisation by lazy evaluation, with no substitution at all. *)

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

type meaning = Function of (meaning Lazy.t -> meaning) | Stuck of var * meaning Lazy.t list

let rec mean env term =
  match term with
  | LVAR x -> (match List.assoc_opt x env with Some v -> Lazy.force v | None -> Stuck (x, []))
  | LPROC (x, body) -> Function (fun v -> mean ((x, v) :: env) body)
  | LCALL (f, a) ->
    (match mean env f with
     | Function enter -> enter (lazy (mean env a))
     | Stuck (x, earlier) -> Stuck (x, earlier @ [lazy (mean env a)]))

let rec quote depth meaning =
  match meaning with
  | Function enter ->
    let x = "#" ^ string_of_int depth in
    LPROC (x, quote (depth + 1) (enter (lazy (Stuck (x, [])))))
  | Stuck (x, args) -> List.fold_left (fun f a -> LCALL (f, quote depth (Lazy.force a))) (LVAR x) args

let reduce term = quote 0 (mean [] term)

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
