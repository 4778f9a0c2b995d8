(* What the directives of Extract.v stand for: Zarith's integers, and arrays. Trusted. *)

include Z

type positive = XI of positive | XO of positive | XH

let rec above_zero = function
  | XH -> one
  | XO p -> shift_left (above_zero p) 1
  | XI p -> succ (shift_left (above_zero p) 1)

let below_zero p = neg (above_zero p)

let rec small_digits n =
  if n = 1 then XH
  else if Stdlib.(n land 1) = 1 then XI (small_digits (n lsr 1))
  else XO (small_digits (n lsr 1))

let rec digits n =
  if fits_int n then small_digits (to_int n)
  else if is_odd n then XI (digits (shift_right n 1))
  else XO (digits (shift_right n 1))

let by_sign if_zero if_above if_below n =
  match sign n with 0 -> if_zero () | 1 -> if_above (digits n) | _ -> if_below (digits (neg n))

(* Coq's functions are total: these give its values where Zarith's would raise. *)
let floor_div a b = if equal b zero then zero else fdiv a b
let modulo a b = sub a (mul b (floor_div a b))
let shift a n = if sign n < 0 then shift_right a (to_int (neg n)) else shift_left a (to_int n)
let bit a n = sign n >= 0 && testbit a (to_int n)
let floor_log2 a = if sign a > 0 then of_int (log2 a) else zero

type 'a table = 'a array

let lookup items otherwise i =
  let k = if fits_int i then to_int i else Stdlib.( ~- ) 1 in
  if 0 <= k && k < Array.length items then items.(k) else otherwise i
