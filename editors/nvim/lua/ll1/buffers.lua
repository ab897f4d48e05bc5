-- Reads grammars from buffers, and opens the server's output in new ones.
local M = {}

---@class ll1.File
---@field name string
---@field text string

---@param buffer integer
---@return string
function M.name(buffer)
  return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":.")
end

---The text that is being edited, and not what was last saved.
---@param buffer integer
---@return ll1.File
function M.read(buffer)
  vim.fn.bufload(buffer)
  return { name = M.name(buffer), text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n") .. "\n" }
end

---@param path string
---@return boolean
function M.exists(path)
  return vim.fn.bufloaded(path) == 1 or vim.fn.filereadable(path) == 1
end

---Makes an empty buffer. Its name is never that of a file or another buffer, so that `:write` replaces nothing.
---@param stem string
---@param extension string
---@return integer
function M.create(stem, extension)
  local name, number = ("%s.%s"):format(stem, extension), 1
  while vim.fn.bufexists(name) == 1 or vim.fn.getftype(name) ~= "" do
    number = number + 1
    name = ("%s-%d.%s"):format(stem, number, extension)
  end
  local buffer = vim.api.nvim_create_buf(true, false)
  vim.api.nvim_buf_set_name(buffer, name)
  return buffer
end

---Fills the buffer, and opens it in a split.
---@param buffer integer
---@param text string
function M.show(buffer, text)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\r?\n", { trimempty = true }))
  vim.cmd.sbuffer(buffer)
end

return M
