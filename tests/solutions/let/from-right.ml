(* Model-written and correct. Operands from the right; the environment is a map and comes first. *)

type exp =
  | CONST of int
  | ADD of exp * exp
  | SUB of exp * exp
  | VAR of var
  | LET of var * exp * exp
  | IF of exp * exp * exp
  | ISZERO of exp
and var = string

module Env = Map.Make (String)

type value = Int of int | Bool of bool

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

and arithmetic env l r operate =
  let second = eval env r in
  let first = eval env l in
  match first, second with
  | Int a, Int b -> Int (operate a b)
  | _ -> raise Not_found
