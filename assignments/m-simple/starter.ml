(* Simple type inference for M. The module M is in support.ml. *)

open! M

type var = string

(* What a variable may stand for: anything, what [=] compares, or what [write] prints. *)
type restriction = Plain | Comparable | Writable

(* Types during inference. Unlike the result, they may have variables. *)
type ty =
  | TInt
  | TBool
  | TString
  | TPair of ty * ty
  | TLoc of ty
  | TFun of ty * ty
  | TVar of var * restriction

let fresh : restriction -> ty =
  let count = ref 0 in
  fun restriction ->
    incr count;
    TVar ("a" ^ string_of_int !count, restriction)

let check (_program : M.exp) : M.types = failwith "check is not written yet"
