local n = 6 -- size

local floor, sin, cos, pi = math.floor, math.sin, math.cos, math.pi

local function build(low, high, element)
  if high - low == 1 then
    local value = element(low)
    return function() return value end
  end
  local middle = floor((low + high) / 2)
  local left, right = build(low, middle, element), build(middle, high, element)
  return function(i)
    if i < middle then return left(i) end
    return right(i)
  end
end

local function tabulate(count, element) return build(0, count, element) end

local function sum(count, term)
  local total = 0
  for i = 0, count - 1 do total = total + term(i) end
  return total
end

local function index_of_greatest(count, vector)
  local best = 0
  for i = 1, count - 1 do
    if vector(i) > vector(best) then best = i end
  end
  return best
end

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(seed, i) return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) end

local function complex(re, im) return function(select) return select(re, im) end end
local function first(re, _) return re end
local function second(_, im) return im end
local function squares(re, im) return re * re + im * im end
local function real(z) return z(first) end
local function imaginary(z) return z(second) end
local function power(z) return z(squares) end
local function add(z, w) return complex(real(z) + real(w), imaginary(z) + imaginary(w)) end
local function subtract(z, w) return complex(real(z) - real(w), imaginary(z) - imaginary(w)) end

local function multiply(z, w)
  return complex(real(z) * real(w) - imaginary(z) * imaginary(w), real(z) * imaginary(w) + imaginary(z) * real(w))
end

local frame = 128
local roots = tabulate(frame / 2, function(k) return complex(cos(2 * pi * k / frame), -sin(2 * pi * k / frame)) end)

local function fourier(signal, start, stride, count)
  if count == 1 then
    local only = complex(signal(start), 0)
    return function() return only end
  end
  local half = count / 2
  local even, odd = fourier(signal, start, 2 * stride, half), fourier(signal, start + stride, 2 * stride, half)
  local turned = tabulate(half, function(k) return multiply(roots(k * stride), odd(k)) end)
  return tabulate(count, function(k)
    if k < half then return add(even(k), turned(k)) end
    return subtract(even(k - half), turned(k - half))
  end)
end

local rate, keypad, silence = 4000, "123456789*0#", -1
local pitch = { [0] = 697, 770, 852, 941, 1209, 1336, 1477 }
local digits, slot = 10, 700
local samples = digits * slot

local function wave(frequency, t) return sin(2 * pi * frequency * t / rate) end

local function dial(key_at)
  return tabulate(samples, function(t)
    local key = key_at(floor(t / slot))
    return t % slot < 420 and wave(pitch[floor(key / 3)], t) + 0.8 * wave(pitch[4 + key % 3], t) or 0
  end)
end

local function line(seed, signal)
  return tabulate(samples, function(t)
    return signal(t) + (t < 37 and 0 or 0.3 * signal(t - 37)) + 0.7 * wave(50, t) + (noise(seed, t) / 500000 - 1)
  end)
end

local function remove_hum(signal)
  return tabulate(samples, function(t)
    if t < 4 then return 0 end
    local total = 0
    for k = 0, 4 do total = total + signal(t - k) end
    return signal(t - 2) - total / 5
  end)
end

local taper = tabulate(frame, function(t) return 0.54 - 0.46 * cos(2 * pi * t / (frame - 1)) end)

local function key_in(signal, start)
  local spectrum = fourier(function(t) return taper(t) * signal(start + t) end, 0, 1, frame)
  local strength = tabulate(7, function(tone)
    local bin = floor(pitch[tone] * frame / rate)
    return power(spectrum(bin)) + power(spectrum(bin + 1))
  end)
  local row, column = index_of_greatest(4, strength), index_of_greatest(3, function(i) return strength(4 + i) end)
  local mean = sum(frame / 2, function(k) return power(spectrum(k)) end) / (frame / 2)
  return math.min(strength(row), strength(4 + column)) > 7 * mean and 3 * row + column or silence
end

local function listen(signal)
  local previous, held, text = silence, silence, ""
  for start = 0, samples - frame, frame / 2 do
    local key = key_in(signal, start)
    if key == previous then
      if key ~= silence and held == silence then text = text .. keypad:sub(key + 1, key + 1) end
      held = key
    end
    previous = key
  end
  return text
end

print(sum(n, function(number)
  local function key_at(i) return noise(number, i) % 12 end
  local written = ""
  for i = 0, digits - 1 do written = written .. keypad:sub(key_at(i) + 1, key_at(i) + 1) end
  local heard = listen(remove_hum(line(number + 50, dial(key_at))))
  print(string.format('"%s heard as %s"', written, heard))
  return heard == written and 1 or 0
end))
