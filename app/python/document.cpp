#include "app/python/document.h"

#include <fmt/format.h>
#include <pybind11/numpy.h>

#include <set>
#include <unordered_map>

namespace olema {
namespace py = pybind11;
namespace {

class DocumentMaker {
 public:
  explicit DocumentMaker(YamlTree& tree) : tree_(tree), source_(tree.addSource("scene")) {}

  const YamlNode& root(py::handle value) {
    YamlNode& node = newNode(nullptr);
    fill(node, value, 0);
    return node;
  }

 private:
  using Kind = YamlNode::Kind;

  /// As for a file's nesting, and its aliases.
  static constexpr int kDeepest = 256;
  static constexpr size_t kMostValues = 100'000'000;

  /// A dict, list or array that has been met. Holding it keeps its address from being used again.
  struct Met {
    py::object value;
    YamlNode* node;
    size_t size = 0;  ///< With all that it holds; 0 until it is finished.
    int depth = 0;    ///< Likewise, in levels.
  };

  [[noreturn]] static void fail(const YamlNode& node, const std::string& message) {
    throw InputError(node.location(), message);
  }

  static std::string typeOf(py::handle value) { return Py_TYPE(value.ptr())->tp_name; }
  static bool isText(py::handle value) { return py::isinstance<py::str>(value) || py::hasattr(value, "__fspath__"); }
  static bool isPlain(py::handle value) {
    return value.is_none() || PyLong_Check(value.ptr()) || PyFloat_Check(value.ptr()) || isText(value);
  }

  YamlNode& newNode(const YamlNode* parent) {
    YamlNode& node = tree_.add({});
    node.source = &source_;
    node.parent = parent;
    if (parent != nullptr) node.likelyIndex = parent->values.size();
    if (++size_ > kMostValues) {
      throw InputError(fmt::format("scene: it has more than {} values; give long lists as arrays", kMostValues));
    }
    return node;
  }

  /// So that a mistake names the key that it is under. A dict, or a long list, is shared instead.
  void addCopy(YamlNode& parent, const YamlNode& original, size_t size) {
    constexpr size_t kMostCopied = 100;
    if (original.kind == Kind::kMap || size > kMostCopied) return parent.values.push_back(&original);
    YamlNode& copy = newNode(&parent);
    parent.values.push_back(&copy);
    std::tie(copy.kind, copy.text, copy.array) = std::tie(original.kind, original.text, original.array);
    for (const YamlNode* item : original.values) addCopy(copy, *item, size);
  }

  /// A dict that is met again is the same node, as an alias is, so objects that share a mesh are instances of it.
  void addValue(YamlNode& parent, py::handle value, int depth) {
    if (const auto found = met_.find(value.ptr()); found != met_.end() && found->second.size > 0) {
      const Met& met = found->second;
      met.node->anchored = true;
      addCopy(parent, *met.node, met.size);
      size_ += met.size;
      deepest_ = std::max(deepest_, depth + met.depth);
      if (size_ > kMostValues || deepest_ > kDeepest) {
        fail(parent, "what it repeats makes the scene too large, or too deep");
      }
      return;
    }
    YamlNode& node = newNode(&parent);
    parent.values.push_back(&node);
    fill(node, value, depth);
  }

  void fill(YamlNode& node, py::handle value, int depth) {
    if (isPlain(value)) return fillScalar(node, value);
    if (depth > kDeepest) fail(node, fmt::format("values may nest up to {} deep", kDeepest));
    const auto [entry, isNew] = met_.try_emplace(value.ptr(), Met{py::reinterpret_borrow<py::object>(value), &node});
    if (!isNew) fail(node, "it holds itself");
    Met& met = entry->second;
    const size_t sizeBefore = size_;
    const int deepestBefore = std::exchange(deepest_, depth);
    if (py::isinstance(value, mapping_)) {
      fillMap(node, value, depth);
    } else if (PyList_Check(value.ptr()) || PyTuple_Check(value.ptr()) || PyRange_Check(value.ptr())) {
      node.kind = Kind::kList;
      if (py::len(value) > kMostValues) fail(node, fmt::format("a list may have up to {} values", kMostValues));
      for (const py::handle item : py::tuple(met.value)) addValue(node, item, depth + 1);
    } else if (py::hasattr(value, "__array__")) {
      fillArray(node, value);
    } else {
      fail(node, "expected a number, text, a list, an array or a dict, not " + typeOf(value));
    }
    met.size = size_ - sizeBefore + 1;
    met.depth = deepest_ - depth;
    deepest_ = std::max(deepest_, deepestBefore);
  }

  void fillMap(YamlNode& node, py::handle map, int depth) {
    node.kind = Kind::kMap;
    std::set<std::string> names;
    for (const auto& [key, value] : py::dict(py::list(map.attr("items")()))) {
      YamlNode& name = newNode(&node);
      const py::object plain =
          py::isinstance(key, numpyScalar_) ? key.attr("item")() : py::reinterpret_borrow<py::object>(key);
      if (!isPlain(plain) || plain.is_none()) fail(node, "a key must be text or a number, not " + typeOf(key));
      fillScalar(name, plain);
      if (!names.insert(name.text).second) fail(node, fmt::format("the key '{}' is given twice", name.text));
      node.keys.push_back(&name);
      addValue(node, value, depth + 1);
    }
  }

  void fillScalar(YamlNode& node, py::handle value) {
    if (value.is_none()) return;
    node.kind = Kind::kScalar;
    if (PyBool_Check(value.ptr())) {
      node.text = value.cast<bool>() ? "true" : "false";
    } else if (isText(value)) {
      node.text = bytesOf(value, *node.parent);
    } else {
      const double number = PyFloat_AsDouble(value.ptr());
      node.text = PyErr_Occurred() != nullptr ? "inf" : fmt::format("{}", number);
      PyErr_Clear();
    }
  }

  [[nodiscard]] std::string bytesOf(py::handle text, const YamlNode& holder) const {
    try {
      std::string bytes = py::bytes(encodePath_(text));
      if (bytes.find('\0') != std::string::npos) fail(holder, "text cannot hold a null character");
      return bytes;
    } catch (const py::error_already_set& error) {
      if (!error.matches(PyExc_UnicodeError)) throw;
      fail(holder, "text cannot hold half of a surrogate pair");
    }
  }

  void fillArray(YamlNode& node, py::handle value) {
    const py::array given = py::array::ensure(value);
    if (!given) fail(node, fmt::format("this {} cannot be made an array", typeOf(value)));
    if (given.ndim() == 0 && isPlain(given.attr("item")())) return fillScalar(node, given.attr("item")());
    if (std::string_view("iuf").find(given.dtype().kind()) == std::string_view::npos) {
      fail(node, "expected an array of numbers, not of " + std::string(py::str(given.dtype())));
    }
    std::vector<size_t> shape(given.shape(), given.shape() + given.ndim());
    if (size_t(given.size()) > NumberArray::kMostNumbers) {
      fail(node, fmt::format("an array may have up to {} numbers", NumberArray::kMostNumbers));
    }
    if (given.size() == 0) shape = {0};
    const py::array_t<double, py::array::c_style | py::array::forcecast> numbers(given);
    const std::span all(numbers.data(), size_t(numbers.size()));
    const bool areBytes = given.dtype().kind() == 'u' && given.itemsize() == 1;
    const bool mayBeColors = areBytes && shape.size() == 2 && shape[1] == 3;
    if (all.size() < NumberArray::kFewestNumbers && !mayBeColors) return fillLists(node, shape, all);
    node.kind = Kind::kArray;
    node.array = &tree_.addArray({std::move(shape), {all.begin(), all.end()}, areBytes});
  }

  void fillLists(YamlNode& node, std::span<const size_t> shape, std::span<const double> numbers) {
    node.kind = shape.empty() ? Kind::kScalar : Kind::kList;
    if (shape.empty()) node.text = fmt::format("{}", numbers[0]);
    for (size_t i = 0; !shape.empty() && i < shape[0]; ++i) {
      YamlNode& item = newNode(&node);
      node.values.push_back(&item);
      const size_t each = numbers.size() / shape[0];
      fillLists(item, shape.subspan(1), numbers.subspan(i * each, each));
    }
  }

  YamlTree& tree_;
  const std::string& source_;
  py::object mapping_ = py::module_::import("collections.abc").attr("Mapping");
  py::object numpyScalar_ = py::module_::import("numpy").attr("generic");
  py::object encodePath_ = py::module_::import("os").attr("fsencode");
  std::unordered_map<PyObject*, Met> met_;
  size_t size_ = 0;
  int deepest_ = 0;
};

}  // namespace

std::shared_ptr<const YamlDocument> documentOf(py::handle scene) {
  auto document = std::make_shared<YamlDocument>();
  document->root = &DocumentMaker(document->tree).root(scene);
  return document;
}

}  // namespace olema
