(* Model-written and correct. Environments are functions; OCaml orders the operands. *)

type exp =
  | CONST of int
  | ADD of exp * exp
  | SUB of exp * exp
  | VAR of var
  | LET of var * exp * exp
  | IF of exp * exp * exp
  | ISZERO of exp
and var = string

type value = Int of int | Bool of bool

let empty_env _ = failwith "unbound variable"
let bind x v env = fun y -> if y = x then v else env y

let number = function Int n -> n | _ -> failwith "not an integer"
let truth = function Bool b -> b | _ -> failwith "not a boolean"

let rec eval exp env =
  match exp with
  | CONST n -> Int n
  | VAR x -> env x
  | ADD (l, r) -> Int (number (eval l env) + number (eval r env))
  | SUB (l, r) -> Int (number (eval l env) - number (eval r env))
  | ISZERO e -> Bool (number (eval e env) = 0)
  | IF (test, yes, no) -> if truth (eval test env) then eval yes env else eval no env
  | LET (x, bound, body) -> eval body (bind x (eval bound env) env)
