(* The syntax and types of M, and printers for them. This file is compiled in front of yours. *)

module M = struct
  module M = struct
    type exp =
      | CONST of const
      | VAR of id
      | FN of id * exp
      | APP of exp * exp
      | LET of decl * exp
      | IF of exp * exp * exp
      | BOP of bop * exp * exp
      | READ
      | WRITE of exp
      | MALLOC of exp
      | ASSIGN of exp * exp
      | BANG of exp
      | SEQ of exp * exp
      | PAIR of exp * exp
      | FST of exp
      | SND of exp
    and const = S of string | N of int | B of bool
    and id = string
    and decl = REC of id * id * exp | VAL of id * exp
    and bop = ADD | SUB | EQ | AND | OR

    type typ = TyInt | TyBool | TyString | TyPair of typ * typ | TyLoc of typ

    exception RunError of string
    exception TypeError of string
  end

  (* So that [M.exp] is the same type before [open M] and after it. *)
  include M

  module type M_TypeChecker = sig
    val check : exp -> typ
  end
end

module Pp = struct
  module M_Printer = struct
    open M

    let rec string_of_exp exp =
      let around before parts =
        let part (exp, after) = string_of_exp exp ^ after in
        "(" ^ before ^ String.concat "" (List.map part parts) ^ ")"
      in
      let infix left sign right = around "" [ (left, sign); (right, "") ] in
      match exp with
      | CONST (S text) | VAR text -> text
      | CONST (N n) -> "(" ^ string_of_int n ^ ")"
      | CONST (B b) -> string_of_bool b
      | READ -> "read"
      | FN (x, body) -> around ("fn " ^ x ^ " => ") [ (body, "") ]
      | LET (VAL (x, bound), body) -> around ("let val " ^ x ^ " = ") [ (bound, " in "); (body, " end") ]
      | LET (REC (f, x, bound), body) ->
        around ("let rec " ^ f ^ " = fn " ^ x ^ " => ") [ (bound, " in "); (body, " end") ]
      | IF (test, yes, no) -> around "if " [ (test, " then "); (yes, " else "); (no, "") ]
      | BOP (op, left, right) ->
        let signs = [ (ADD, " + "); (SUB, " - "); (EQ, " = "); (AND, " and "); (OR, " or ") ] in
        infix left (List.assoc op signs) right
      | APP (left, right) -> infix left " " right
      | ASSIGN (left, right) -> infix left " := " right
      | SEQ (left, right) -> infix left "; " right
      | PAIR (left, right) -> infix left ", " right
      | WRITE operand -> around "write " [ (operand, "") ]
      | MALLOC operand -> around "malloc " [ (operand, "") ]
      | BANG operand -> around "!" [ (operand, "") ]
      | FST pair -> around "" [ (pair, ".1") ]
      | SND pair -> around "" [ (pair, ".2") ]

    let rec string_of_type = function
      | TyInt -> "int"
      | TyBool -> "bool"
      | TyString -> "string"
      | TyPair (first, second) -> "(" ^ string_of_type first ^ " * " ^ string_of_type second ^ ")"
      | TyLoc content -> string_of_type content ^ " loc"

    let print_exp exp = print_string (string_of_exp exp)
    let print_type ty = print_endline (string_of_type ty)
    let print_typ = print_type
  end
end
