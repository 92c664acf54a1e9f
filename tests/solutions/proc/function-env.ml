(* Model-written and correct. Environments are functions; OCaml orders the operands. *)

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

type value =
  | Int of int
  | Bool of bool
  | Procedure of var * exp * env
  | RecProcedure of var * var * exp * env
and env = var -> value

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
  | LETREC (f, x, body, rest) -> eval rest (bind f (RecProcedure (f, x, body, env)) env)
  | PROC (x, body) -> Procedure (x, body, env)
  | CALL (callee, argument) -> apply (eval callee env) (eval argument env)

and apply callee v =
  match callee with
  | Procedure (x, body, saved) -> eval body (bind x v saved)
  | RecProcedure (f, x, body, saved) -> eval body (bind f callee (bind x v saved))
  | _ -> failwith "not a function"
