local n = 2000 -- size

local byte_at = string.byte

-- A parser takes a text and a position from 0. It returns the position after its value and the value, or nil.
local function pure(value)
  return function(_, at) return at, value end
end

local function bind(p, next)
  return function(text, at)
    local after, value = p(text, at)
    if not after then return nil end
    return next(value)(text, after)
  end
end

local function or_else(p, q)
  return function(text, at)
    local after, value = p(text, at)
    if after then return after, value end
    return q(text, at)
  end
end

local function satisfy(test)
  return function(text, at)
    local byte = byte_at(text, at + 1)
    if byte and test(byte) then return at + 1, byte end
    return nil
  end
end

local function symbol(name, meaning)
  local wanted = byte_at(name)
  return bind(satisfy(function(byte) return byte == wanted end), function() return pure(meaning) end)
end

local function chain(operand, operator)
  local function rest(left)
    local function with_operator(f)
      return bind(operand, function(right) return rest(f(left, right)) end)
    end
    return or_else(bind(operator, with_operator), pure(left))
  end
  return bind(operand, rest)
end

local digit = satisfy(function(byte) return 48 <= byte and byte <= 57 end)

local function digits(value)
  return function(byte)
    local sofar = value * 10 + byte - 48
    return or_else(bind(digit, digits(sofar)), pure(sofar))
  end
end
local number = bind(digit, digits(0))

local function add(x, y) return (x + y) % 65521 end
local function subtract(x, y) return (x + 65521 - y) % 65521 end
local function multiply(x, y) return x * y % 65521 end

local additive = or_else(symbol("+", add), symbol("-", subtract))
local multiplicative = symbol("*", multiply)
local opening = symbol("(", nil)

local expression

local function closing(value) return symbol(")", value) end
local function inside() return bind(expression, closing) end
local function factor(text, at) return or_else(number, bind(opening, inside))(text, at) end
local function term(text, at) return chain(factor, multiplicative)(text, at) end
function expression(text, at) return chain(term, additive)(text, at) end

local literals = { "7", "42", "1905" }

local function generate(depth, seed)
  if depth == 0 then return literals[seed % 3 + 1] end
  local left = generate(depth - 1, seed * 48271 % 2147483647)
  local right = generate(depth - 1, seed * 16807 % 2147483647)
  local shape = seed % 4
  if shape == 0 then return left .. "+" .. right end
  if shape == 1 then return left .. "*" .. right end
  if shape == 2 then return left .. "-(" .. right .. ")" end
  return "(" .. left .. ")*" .. right
end

local sum = 0
for i = 1, n do
  local after, value = expression(generate(7, i), 0)
  if not after then error("no parse") end
  sum = (sum * 31 + value + after) % 1000000007
end
print(string.format("%d: Integer", sum))
