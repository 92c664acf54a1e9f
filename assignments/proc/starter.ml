(* The rules are in handout.md. To test this file:  plkit check proc proc.ml *)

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

let empty_env : env = fun name -> failwith ("unbound variable " ^ name)

let extend_env ((name, value) : var * value) (outer : env) : env =
  fun wanted -> if wanted = name then value else outer wanted

let apply_env (env : env) (name : var) : value = env name

let rec eval (exp : exp) (env : env) : value =
  match exp with
  | _ -> failwith "not implemented"
