local n = 120000 -- size

local function square(x) return x * x end
local function is_even(k) return k % 2 == 0 end
local function divides(a, b) return b % a == 0 end

local function find_divisor(m, test_divisor)
  while square(test_divisor) <= m do
    if divides(test_divisor, m) then return test_divisor end
    test_divisor = test_divisor + 1
  end
  return m
end

local function is_prime(m) return m == find_divisor(m, 2) end

local function expmod(base, exp, m)
  if exp == 0 then return 1 end
  if is_even(exp) then return square(expmod(base, exp / 2, m)) % m end
  return base * expmod(base, exp - 1, m) % m
end

local function fast_is_prime(m, times)
  for k = times, 1, -1 do
    local a = 2 + k * 7919 % (m - 2)
    if expmod(a, m, m) ~= a then return false end
  end
  return true
end

local function count(test, from, to)
  local found = 0
  for m = from, to do
    if test(m) then found = found + 1 end
  end
  return found
end

print(string.format("primes: %d", count(is_prime, 3, n)))
print(string.format("%d", count(function(m) return fast_is_prime(m, 10) end, 3, n)))
