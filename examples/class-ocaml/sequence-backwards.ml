(* Model-written. Wrong: OCaml evaluates a pair from the right. *)

type program = exp
and exp =
  | UNIT
  | TRUE
  | FALSE
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | NIL
  | CONS of exp * exp
  | APPEND of exp * exp
  | HEAD of exp
  | TAIL of exp
  | ISNIL of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | LETMREC of (var * var * exp) * (var * var * exp) * exp
  | PROC of var * exp
  | CALL of exp * exp
  | PRINT of exp
  | SEQ of exp * exp
and var = string

module Env = Map.Make (String)

type value =
  | Closure of var * exp * value Env.t ref
  | List of value list
  | Bool of bool
  | Int of int
  | Unit

let rec eval env = function
  | UNIT -> Unit
  | TRUE -> Bool true
  | FALSE -> Bool false
  | NIL -> List []
  | CONST n -> Int n
  | VAR x -> Env.find x env
  | ADD (l, r) -> binary env l r (function Int a, Int b -> Int (a + b) | _ -> raise Not_found)
  | SUB (l, r) -> binary env l r (function Int a, Int b -> Int (a - b) | _ -> raise Not_found)
  | MUL (l, r) -> binary env l r (function Int a, Int b -> Int (a * b) | _ -> raise Not_found)
  | LESS (l, r) -> binary env l r (function Int a, Int b -> Bool (a < b) | _ -> raise Not_found)
  | DIV (l, r) ->
    (match eval env r with
     | Int 0 -> raise Not_found
     | Int b -> (match eval env l with Int a -> Int (a / b) | _ -> raise Not_found)
     | _ -> raise Not_found)
  | EQUAL (l, r) ->
    binary env l r (function
      | Int a, Int b -> Bool (a = b)
      | Bool a, Bool b -> Bool (a = b)
      | List a, List b -> Bool (a = b)
      | _ -> raise Not_found)
  | CONS (l, r) -> binary env l r (function v, List s -> List (v :: s) | _ -> raise Not_found)
  | APPEND (l, r) -> binary env l r (function List a, List b -> List (a @ b) | _ -> raise Not_found)
  | NOT e -> eval env (IF (e, FALSE, TRUE))
  | HEAD e -> (match eval env e with List (v :: _) -> v | _ -> raise Not_found)
  | TAIL e -> (match eval env e with List (_ :: s) -> List s | _ -> raise Not_found)
  | ISNIL e -> (match eval env e with List s -> Bool (s = []) | _ -> raise Not_found)
  | IF (test, yes, no) ->
    (match eval env test with
     | Bool b when b -> eval env yes
     | Bool _ -> eval env no
     | _ -> raise Not_found)
  | LET (x, bound, body) -> eval (Env.add x (eval env bound) env) body
  | LETREC (f, x, body, rest) -> recursive env [ (f, x, body) ] rest
  | LETMREC (first, second, rest) -> recursive env [ first; second ] rest
  | PROC (x, body) -> Closure (x, body, ref env)
  | CALL (callee, argument) ->
    binary env callee argument (function
      | Closure (x, body, saved), v -> eval (Env.add x v !saved) body
      | _ -> raise Not_found)
  | PRINT e -> (match eval env e with Int n -> print_int n; print_newline (); Unit | _ -> Unit)
  | SEQ (first, second) -> snd (eval env first, eval env second)

and binary env l r combine =
  let second = eval env r in
  let first = eval env l in
  combine (first, second)

and recursive env definitions rest =
  let knot = ref Env.empty in
  let add inner (f, x, body) = Env.add f (Closure (x, body, knot)) inner in
  knot := List.fold_left add env definitions;
  eval !knot rest

let run program = eval Env.empty program
