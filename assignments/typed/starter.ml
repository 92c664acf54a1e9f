(* The rules are in handout.md. To test this file:  plkit check typed typed.ml *)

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

module TEnv = struct
  type t = var -> typ

  let empty : t = fun _ -> raise TypeError

  let extend ((name, ty) : var * typ) (outer : t) : t =
    fun wanted -> if wanted = name then ty else outer wanted

  let find (tenv : t) (name : var) : typ = tenv name
end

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

type typ_eqn = (typ * typ) list

let rec gen_equations (tenv : TEnv.t) (exp : exp) (ty : typ) : typ_eqn =
  match exp with
  | _ -> failwith "not implemented"

let solve (equations : typ_eqn) : Subst.t = failwith "not implemented"

let typecheck (exp : exp) : typ =
  let whole = fresh_tyvar () in
  Subst.apply whole (solve (gen_equations TEnv.empty exp whole))
