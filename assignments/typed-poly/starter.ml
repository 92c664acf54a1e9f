(* The rules are in handout.md. To test this file:  plkit check typed-poly typed-poly.ml *)

type exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
and var = string

type typ = TyInt | TyBool | TyFun of typ * typ | TyVar of tyvar
and tyvar = string

exception TypeError

let tyvar_num = ref 0

let fresh_tyvar () : typ =
  incr tyvar_num;
  TyVar (Printf.sprintf "t%d" !tyvar_num)

(* A type, and those of its variables that each use may choose anew. *)
type scheme = Forall of tyvar list * typ

(* A list, so that its free variables can be collected. The newest binding is first. *)
type tenv = (var * scheme) list

module Subst = struct
  type t = (tyvar * typ) list

  let empty : t = []
  let find (name : tyvar) (subst : t) : typ = List.assoc name subst

  let rec apply (ty : typ) (subst : t) : typ =
    match ty with
    | TyVar name -> Option.value (List.assoc_opt name subst) ~default:ty
    | TyFun (parameter, result) -> TyFun (apply parameter subst, apply result subst)
    | TyInt | TyBool -> ty

  (* Solves one more variable, which also disappears from the earlier solutions. *)
  let extend (name : tyvar) (ty : typ) (subst : t) : t =
    let update (earlier, solution) = (earlier, apply solution [ (name, ty) ]) in
    (name, ty) :: List.map update subst
end

let typecheck (exp : exp) : typ =
  match exp with
  | _ -> failwith "not implemented"
