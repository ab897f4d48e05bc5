-- The splits that show a grammar's sets, table or trace. There is one of each, and it follows the grammar's edits.
local request = require("ll1.request")

local M = {}

local CONFLICT_SIGN = "⚠"

---@class ll1.Subject
---@field grammar integer the grammar's buffer
---@field view string
---@field input string what a trace parses

---A new split opens below the current window, and is as wide.
---@param subject ll1.Subject
---@return integer
local function width_of(subject)
  local window = vim.fn.bufwinid(vim.fn.bufnr("^ll1://" .. subject.view .. "$"))
  return vim.api.nvim_win_get_width(window == -1 and 0 or window)
end

---@param subject ll1.Subject
---@param on_text fun(text: string)
---@param on_failure? fun(message: string)
local function render(subject, on_text, on_failure)
  local params = { view = subject.view, input = subject.input, width = width_of(subject) }
  request(subject.grammar, "ll1/render", params, function(result)
    on_text(result.content)
  end, on_failure)
end

---@param split integer
---@param warning string shown above the text, unless it is empty
local function warn(split, warning)
  for _, window in ipairs(vim.fn.win_findbuf(split)) do
    vim.wo[window][0].winbar = warning == "" and "" or "%#WarningMsg#" .. warning:gsub("%%", "%%%%") .. "%<"
  end
end

---@param split integer
---@param text string
function M.fill(split, text)
  vim.bo[split].modifiable = true
  vim.api.nvim_buf_set_lines(split, 0, -1, false, vim.split(text, "\n", { trimempty = true }))
  vim.bo[split].modifiable = false
  warn(split, "")
end

---@param view string
---@return integer
function M.buffer_of(view)
  local name = "ll1://" .. view
  local split = vim.fn.bufnr("^" .. name .. "$")
  if split == -1 then
    split = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(split, name)
    vim.bo[split].bufhidden = "wipe"
    vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = split, desc = "Close this view" })
  end
  return split
end

---@param split integer
function M.reveal(split)
  if vim.fn.bufwinid(split) == -1 then
    local height = math.min(vim.api.nvim_buf_line_count(split) + 1, math.floor(vim.o.lines / 2))
    local window = vim.api.nvim_open_win(split, false, { split = "below", height = height })
    vim.wo[window].wrap = false
    vim.wo[window].number = false
    vim.wo[window].relativenumber = false
  end
end

---Scrolls to the first cell that holds a conflict, if there is one.
---@param split integer
local function show_first_conflict(split)
  vim.api.nvim_win_call(vim.fn.bufwinid(split), function()
    vim.fn.cursor(1, 1)
    vim.fn.search(CONFLICT_SIGN, "cW")
  end)
end

---While the grammar cannot be read, the last text stays under a warning, so that typing does not make it flash.
---@param split integer
---@param subject ll1.Subject
local function refresh(split, subject)
  render(subject, function(text)
    if vim.api.nvim_buf_is_valid(split) then
      M.fill(split, text)
    end
  end, function(message)
    warn(split, "Out of date. " .. message)
  end)
end

---Neovim already gathers a burst of keys into one notification, so each of those is a time to ask again.
---@param split integer
---@param subject ll1.Subject
local function follow(split, subject)
  vim.api.nvim_create_autocmd("LspNotify", {
    group = vim.api.nvim_create_augroup("ll1.splits." .. subject.view, { clear = true }),
    callback = function(event)
      if not (vim.api.nvim_buf_is_valid(split) and vim.api.nvim_buf_is_valid(subject.grammar)) then
        return true
      end
      local method, client = event.data.method, vim.lsp.get_client_by_id(event.data.client_id)
      local has_new_text = method == "textDocument/didChange" or method == "textDocument/didOpen"
      if has_new_text and client and client.name == "ll1" then
        if event.data.params.textDocument.uri == vim.uri_from_bufnr(subject.grammar) then
          refresh(split, subject)
        end
      end
    end,
  })
end

---@param subject ll1.Subject
function M.open(subject)
  render(subject, function(text)
    local split = M.buffer_of(subject.view)
    M.fill(split, text)
    M.reveal(split)
    if subject.view == "table" then
      show_first_conflict(split)
    end
    follow(split, subject)
  end)
end

return M
