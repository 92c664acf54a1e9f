(* The rules are in handout.md. To test this file:  plkit check lambda lambda.ml *)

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

let rec reduce (term : lambda) : lambda =
  match term with
  | _ -> failwith "not implemented"

let rec translate (exp : exp) : lambda =
  match exp with
  | _ -> failwith "not implemented"
