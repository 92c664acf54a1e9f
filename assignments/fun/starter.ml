(* The rules are in handout.md. To test this file:  plkit check fun fun.ml *)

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

type value =
  | Unit
  | Int of int
  | Bool of bool
  | List of value list
  | Procedure of var * exp * env
  | RecProcedure of var * var * exp * env
  | MRecProcedure of var * var * exp * var * var * exp * env
and env = (var * value) list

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

let run (program : program) : value = eval program empty_env
