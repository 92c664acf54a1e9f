(* The rules are in handout.md. To test this file:  plkit check let let.ml *)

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

type env = (var * value) list

let empty_env : env = []

(* The newest binding comes first, so it hides older ones of the same name. *)
let extend_env (binding : var * value) (env : env) : env = binding :: env

let apply_env (name : var) (env : env) : value =
  match List.assoc_opt name env with
  | Some value -> value
  | None -> failwith ("unbound variable " ^ name)

let rec eval (exp : exp) (env : env) : value =
  match exp with
  | _ -> failwith "not implemented"
