(* Model-written and correct. Operands from the right; the environment is a map and comes first. *)

type program = exp
and exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string

module Env = Map.Make (String)

type value = Routine of (value -> value Env.t -> value) | Bool of bool | Int of int

let empty_env = Env.empty

let rec eval env = function
  | CONST n -> Int n
  | VAR x -> Env.find x env
  | ADD (l, r) -> arithmetic env l r (fun a b -> a + b)
  | SUB (l, r) -> arithmetic env l r (fun a b -> a - b)
  | ISZERO e -> (match eval env e with Int n -> Bool (n = 0) | _ -> raise Not_found)
  | IF (test, yes, no) ->
    (match eval env test with
     | Bool b when b -> eval env yes
     | Bool _ -> eval env no
     | _ -> raise Not_found)
  | LET (x, bound, body) -> eval (Env.add x (eval env bound) env) body
  | PROC (x, body) -> Routine (fun v caller -> eval (Env.add x v caller) body)
  | LETREC (f, x, body, rest) -> eval (Env.add f (eval env (PROC (x, body))) env) rest
  | CALL (callee, argument) ->
    let v = eval env argument in
    (match eval env callee with Routine enter -> enter v env | _ -> raise Not_found)

and arithmetic env l r operate =
  let second = eval env r in
  let first = eval env l in
  match first, second with
  | Int a, Int b -> Int (operate a b)
  | _ -> raise Not_found
