-- tvm's languages for Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.

local group = vim.api.nvim_create_augroup("tvm", {})

--- Other `.js` files stay JavaScript; `:set filetype=source` makes any file Source.
---@param event { buf: integer, file: string }
local function detect(event)
  local extension = event.file:match("%.(%w+)$"):lower()
  local first_line = vim.api.nvim_buf_get_lines(event.buf, 0, 1, false)[1] or ""
  if extension ~= "js" or first_line:match("^// chapter=[1-4]%f[^%w.]") then
    vim.bo[event.buf].filetype = extension == "js" and "source" or extension
  end
end

---@type integer?
local client

---@param event { buf: integer, match: string }
local function attach(event)
  vim.bo[event.buf].commentstring = event.match == "flang" and "(* %s *)" or "// %s"
  local config = { name = "tvm", cmd = { "tvm", "lsp" } }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    client = client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(event.buf, client)
  end
end

local files = { "*.tifae", "*.atfae", "*.flang", "*.source", "*.js" }
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { group = group, pattern = files, callback = detect, nested = true })
vim.api.nvim_create_autocmd("FileType", { group = group, pattern = { "tifae", "atfae", "flang", "source" }, callback = attach })
