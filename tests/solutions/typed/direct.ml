(* Model-written. The book's two steps: collect equations, then unify them into a substitution. *)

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

let count = ref 0
let fresh () = incr count; TyVar (string_of_int !count)

let rec apply subst = function
  | TyVar a when List.mem_assoc a subst -> List.assoc a subst
  | TyFun (t1, t2) -> TyFun (apply subst t1, apply subst t2)
  | t -> t

let rec variables = function
  | TyVar a -> [ a ]
  | TyFun (t1, t2) -> variables t1 @ variables t2
  | _ -> []

let rec unify subst (left, right) =
  match (apply subst left, apply subst right) with
  | t1, t2 when t1 = t2 -> subst
  | TyVar a, t | t, TyVar a ->
    if List.mem a (variables t) then raise TypeError
    else (a, t) :: List.map (fun (b, u) -> (b, apply [ (a, t) ] u)) subst
  | TyFun (p1, r1), TyFun (p2, r2) -> unify (unify subst (p1, p2)) (r1, r2)
  | _ -> raise TypeError

let solve equations = List.fold_left unify [] equations

let rec equations env exp t =
  match exp with
  | CONST _ -> [ (t, TyInt) ]
  | VAR x -> [ (t, List.assoc x env) ]
  | ADD (e1, e2) | SUB (e1, e2) -> (t, TyInt) :: equations env e1 TyInt @ equations env e2 TyInt
  | ISZERO e -> (t, TyBool) :: equations env e TyInt
  | IF (e1, e2, e3) -> equations env e1 TyBool @ equations env e2 t @ equations env e3 t
  | LET (x, e1, e2) -> let a = fresh () in equations env e1 a @ equations ((x, a) :: env) e2 t
  | PROC (x, e) ->
    let a = fresh () and b = fresh () in
    (t, TyFun (a, b)) :: equations ((x, a) :: env) e b
  | CALL (e1, e2) -> let a = fresh () in equations env e1 (TyFun (a, t)) @ equations env e2 a

let typecheck exp =
  let whole = fresh () in
  apply (solve (equations [] exp whole)) whole
