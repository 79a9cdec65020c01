local n = 700 -- size

-- An expression is {tag, fields...}.
local X, ZERO, ONE = { "x" }, { "const", 0 }, { "const", 1 }

local function is_const(expr, k) return expr[1] == "const" and expr[2] == k end

local function sum(a, b)
  if is_const(a, 0) then return b end
  if is_const(b, 0) then return a end
  return { "sum", a, b }
end

local function product(a, b)
  if is_const(a, 0) or is_const(b, 0) then return ZERO end
  if is_const(a, 1) then return b end
  if is_const(b, 1) then return a end
  return { "product", a, b }
end

local function power(base, exponent)
  if exponent == 0 then return ONE end
  if exponent == 1 then return base end
  return { "power", base, exponent }
end

local function derive(expr)
  local tag = expr[1]
  if tag == "sum" then
    return sum(derive(expr[2]), derive(expr[3]))
  elseif tag == "product" then
    local a, b = expr[2], expr[3]
    return sum(product(derive(a), b), product(a, derive(b)))
  elseif tag == "const" then
    return ZERO
  elseif tag == "x" then
    return ONE
  else
    local base, exponent = expr[2], expr[3]
    return product(product({ "const", exponent }, power(base, exponent - 1)), derive(base))
  end
end

local function derive_times(times, expr)
  for _ = 1, times do
    expr = derive(expr)
  end
  return expr
end

local function raise(base, exponent)
  local result = 1
  for _ = 1, exponent do
    result = base * result % 65521
  end
  return result
end

local function eval(expr, x)
  local tag = expr[1]
  if tag == "sum" then
    return (eval(expr[2], x) + eval(expr[3], x)) % 65521
  elseif tag == "product" then
    return eval(expr[2], x) * eval(expr[3], x) % 65521
  elseif tag == "const" then
    return expr[2]
  elseif tag == "x" then
    return x
  else
    return raise(eval(expr[2], x), expr[3])
  end
end

local function formula(i)
  local quadratic = { "sum", { "power", X, 2 }, { "sum", { "product", { "const", i }, X }, ONE } }
  local linear = { "sum", { "product", { "const", 3 }, X }, { "const", i % 5 } }
  local cubic = { "sum", { "power", X, 3 }, { "const", 7 } }
  return { "product", { "power", quadratic, 3 + i % 4 }, { "product", linear, cubic } }
end

local total = 0
for i = 1, n do
  total = (total * 31 + eval(derive_times(6, formula(i)), i)) % 1000000007
end
print(string.format("%d: Number", total))
