local n = 56 -- size
local voters, candidates, trustees, quorum = 25, 5, 7, 4

-- Lua has no big integers, so this wraps GMP. A plain number may be the right operand of +, -, * and /.
local ffi = require("ffi")
ffi.cdef [[
typedef struct { int alloc, size; void *limbs; } mpz;
typedef unsigned long ulong;
void __gmpz_clear(mpz *), __gmpz_init(mpz *), __gmpz_set_ui(mpz *, ulong);
int __gmpz_cmp(mpz *, mpz *);
ulong __gmpz_get_ui(mpz *), __gmpz_tdiv_ui(mpz *, ulong);
void __gmpz_add(mpz *, mpz *, mpz *), __gmpz_sub(mpz *, mpz *, mpz *), __gmpz_mul(mpz *, mpz *, mpz *);
void __gmpz_add_ui(mpz *, mpz *, ulong), __gmpz_sub_ui(mpz *, mpz *, ulong), __gmpz_mul_ui(mpz *, mpz *, ulong);
void __gmpz_tdiv_q(mpz *, mpz *, mpz *), __gmpz_tdiv_r(mpz *, mpz *, mpz *), __gmpz_tdiv_q_ui(mpz *, mpz *, ulong);
]]
local gmp, mpz = ffi.load("libgmp.so.10", true)
local init, clear, compare, small_remainder = gmp.__gmpz_init, gmp.__gmpz_clear, gmp.__gmpz_cmp, gmp.__gmpz_tdiv_ui
local function lift(with_big, with_small)
  return function(a, b)
    local r = mpz()
    init(r)
    if type(b) == "number" then with_small(r, a, b) else with_big(r, a, b) end
    return r
  end
end
mpz = ffi.metatype("mpz", {
  __gc = function(z) clear(z) end,
  __add = lift(gmp.__gmpz_add, gmp.__gmpz_add_ui),
  __sub = lift(gmp.__gmpz_sub, gmp.__gmpz_sub_ui),
  __mul = lift(gmp.__gmpz_mul, gmp.__gmpz_mul_ui),
  __div = lift(gmp.__gmpz_tdiv_q, gmp.__gmpz_tdiv_q_ui),
  __mod = lift(gmp.__gmpz_tdiv_r),
})
local function big(k) local r = mpz(); init(r); gmp.__gmpz_set_ui(r, k); return r end
local function rem(a, k) return tonumber(small_remainder(a, k)) end
local function equal(a, b) return compare(a, b) == 0 end
local zero, one = big(0), big(1)

local function power(base, exponent)
  local result = one
  for _ = 1, exponent do result = result * base end
  return result
end

local function power_mod(base, e, modulus)
  local b, result = base % modulus, one
  while e.size ~= 0 do
    if rem(e, 2) == 1 then result = result * b % modulus end
    b, e = b * b % modulus, e / 2
  end
  return result
end

local function gcd(a, b)
  while b.size ~= 0 do a, b = b, a % b end
  return a
end

local function inverse(r, modulus)
  local s, u, v = modulus, one, zero
  while s.size ~= 0 do r, s, u, v = s, r % s, v, u - r / s * v end
  return u.size < 0 and u + modulus or u
end

local field = power(2, 521) - 1
local function following(seed) return (seed * seed + 7) % field end

local function has_factor(k, d) return d * d <= k and (k % d == 0 or has_factor(k, d + 2)) end

local small_primes = {}
for k = 3, 200, 2 do
  if not has_factor(k, 3) then small_primes[#small_primes + 1] = k end
end

local function any_divides(primes, k)
  for i = 1, #primes do
    if rem(k, primes[i]) == 0 then return true end
  end
  return false
end

local function passes(k, witness)
  local odd, twos = k - 1, 0
  while rem(odd, 2) == 0 do odd, twos = odd / 2, twos + 1 end
  local x = power_mod(big(witness), odd, k)
  if equal(x, one) then return true end
  for _ = 1, twos do
    if equal(x, k - 1) then return true end
    x = x * x % k
  end
  return false
end

local function prime_from(k)
  while any_divides(small_primes, k) or not (passes(k, 2) and passes(k, 3) and passes(k, 5)) do k = k + 2 end
  return k
end

local quarter = power(2, 190)
local function random_prime(seed) return prime_from((quarter + seed % quarter) * 2 + 1) end

local function make_key(seed)
  local p, q = random_prime(seed), random_prime(following(seed))
  local modulus = p * q
  return modulus, modulus * modulus, (p - 1) * (q - 1) / gcd(p - 1, q - 1)
end

local function encrypt(message, seed, modulus, square)
  local blind = seed % modulus
  if not equal(gcd(modulus, blind), one) then return encrypt(message, following(seed), modulus, square) end
  return (message * modulus + 1) * power_mod(blind, modulus, square) % square
end

local function decrypt(cipher, secret, modulus, square)
  return (power_mod(cipher, secret, square) - 1) / modulus * inverse(secret, modulus) % modulus
end

-- A polynomial is {coefficient, rest} or false, and shares are {x, y, rest} or false.
local function coefficients(count, seed) return count > 0 and { seed, coefficients(count - 1, following(seed)) } end

local function value_at(polynomial, x)
  return polynomial and (polynomial[1] + x * value_at(polynomial[2], x)) % field or zero
end

local function deal(polynomial, count, x)
  return count > 0 and { x, value_at(polynomial, x), deal(polynomial, count - 1, following(x)) }
end

local function without(shares, count)
  for _ = 1, count do shares = shares and shares[3] end
  return shares
end

local function recover(present)
  local function weight(at, others)
    if not others then return one end
    local x = others[1]
    if equal(x, at) then return weight(at, others[3]) end
    return x * inverse((x - at + field) % field, field) * weight(at, others[3]) % field
  end
  local function sum(shares) return shares and (shares[2] * weight(shares[1], present) + sum(shares[3])) % field or zero end
  return sum(present)
end

local function count_district(seed)
  local modulus, square, secret = make_key(seed)
  local shares = deal({ secret, coefficients(quorum - 1, following(seed + 1)) }, trustees, following(seed + 2))
  local chance, box = following(seed + 3), one
  for _ = 1, voters do
    local ballot = encrypt(power(1000, rem(chance, candidates)), following(chance), modulus, square)
    chance, box = following(following(chance)), box * ballot % square
  end
  return decrypt(box, recover(without(shares, trustees - quorum)), modulus, square)
end

local seed, total = power(3, 300), zero
for _ = 1, n do seed, total = following(seed + 4), total + count_district(seed) end
print(string.format("%d: Number", tonumber(gmp.__gmpz_get_ui(total))))
