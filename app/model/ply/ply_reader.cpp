#include "app/model/ply/ply_reader.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "app/model/local_origin.h"
#include "app/model/loose_geometry.h"
#include "app/model/ply/ply_file.h"
#include "core/scene/image.h"

namespace olema {
namespace {

/// What a property stands for. The last three are lists, or unknown.
enum PlyRole {
  kX,
  kY,
  kZ,
  kNormalX,
  kNormalY,
  kNormalZ,
  kU,
  kV,
  kRed,
  kGreen,
  kBlue,
  kAlpha,
  kRadius,
  kTexture,

  kIndices,
  kCornerUvs,
  kOther
};

/// The names that programs give each, with a space on either side.
constexpr std::array<std::string_view, kOther> kRoleNames{" x ",
                                                          " y ",
                                                          " z ",
                                                          " nx normal_x ",
                                                          " ny normal_y ",
                                                          " nz normal_z ",
                                                          " s u texture_u texture_s ",
                                                          " t v texture_v texture_t ",
                                                          " red diffuse_red r ",
                                                          " green diffuse_green g ",
                                                          " blue diffuse_blue b ",
                                                          " alpha diffuse_alpha a ",
                                                          " radius ",
                                                          " texnumber ",
                                                          " vertex_indices vertex_index ",
                                                          " texcoord "};

/// Reads the items of one element, one after another.
class PlyItems {
 public:
  PlyItems(PlyFile& file, const PlyElement& element) : file_(file), element_(element) {
    for (const PlyProperty& property : element.properties) {
      const auto names = [&](std::string_view all) {
        return all.find(" " + property.name + " ") != std::string_view::npos;
      };
      auto role = PlyRole(std::ranges::find_if(kRoleNames, names) - kRoleNames.begin());
      if ((role >= kIndices) != property.countType.has_value()) role = kOther;
      roles_.push_back(role);
      if (role < kRed || role > kAlpha || property.type.isFloat) continue;
      // Wider integers hold bytes too.
      white_[role - kRed] = property.type.bytes == 2 && !property.type.isSigned ? 65535 : 255;
    }
  }

  [[nodiscard]] bool has(PlyRole role) const { return std::ranges::count(roles_, role) > 0; }

  void next() {
    for (size_t i = 0; i < roles_.size(); ++i) {
      const PlyProperty& property = element_.properties[i];
      std::vector<double>& list = lists_[roles_[i]];
      list.clear();
      for (size_t left = property.countType ? file_.readCount(property) : 1; left > 0; --left) {
        list.push_back(file_.read(property.type));
      }
    }
  }

  [[nodiscard]] const std::vector<double>& list(PlyRole role) const { return lists_[role]; }
  [[nodiscard]] double exact(int role) const { return lists_[role].empty() ? 0 : lists_[role].front(); }
  /// Exporters write NaN for the normals and uvs of degenerate faces, where 0 does no harm.
  [[nodiscard]] float number(int role) const { return isUsableNumber(exact(role)) ? float(exact(role)) : 0; }
  [[nodiscard]] float channel(int role) const { return std::max(number(role) / white_[role - kRed], 0.0F); }
  [[nodiscard]] Vec3f color() const { return {channel(kRed), channel(kGreen), channel(kBlue)}; }

 private:
  PlyFile& file_;
  const PlyElement& element_;
  std::vector<PlyRole> roles_;
  std::array<std::vector<double>, kOther + 1> lists_;
  std::array<float, 4> white_{1, 1, 1, 1};
};

class PlyAssembler {
 public:
  explicit PlyAssembler(PlyFile& file) : file_(file) {
    const auto vertices = std::ranges::find(file.elements(), "vertex", &PlyElement::name);
    if (vertices != file.elements().end()) vertexCount_ = vertices->count;
  }

  void read(const PlyElement& element) {
    PlyItems items(file_, element);
    if (element.name == "vertex" && positions_.empty() && element.count == vertexCount_) return readVertices(items);
    const bool hasColors = items.has(kRed);
    for (size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
      items.next();
      if (element.name == "face") addFace(items, hasColors);
      if (element.name == "tristrips") addStrips(items.list(kIndices));
    }
  }

  PlainMesh finish() {
    PlainMesh result{{}, localOriginOf(boxRound(positions_))};
    mesh_.rest.positions = measuredFrom(result.origin, positions_);
    if (mesh_.faceCount() == 0 && !positions_.empty()) {
      makePointCloud(mesh_);
      mesh_.rest.normals.clear();
      mesh_.rest.radii = std::move(radii_);
      if (mesh_.rest.radii.empty()) guessRadii(mesh_);
    }
    if (!mesh_.rest.normals.empty()) mesh_.cornerNormals = mesh_.cornerVertices;
    if (!mesh_.uvs.empty()) mesh_.cornerUvs = mesh_.cornerVertices;
    if (!cornerUvs_.empty()) {
      cornerUvs_.resize(mesh_.cornerVertices.size(), Vec2f(0));
      mesh_.uvs = std::move(cornerUvs_);
      mesh_.cornerUvs.resize(mesh_.uvs.size());
      std::iota(mesh_.cornerUvs.begin(), mesh_.cornerUvs.end(), 0);
    }
    if (mesh_.colors.empty() && !cornerColors_.empty()) paintFaces();
    decodeColors();
    if (!mesh_.uvs.empty()) result.textures = file_.textures();
    mesh_.faceSubsets.resize(result.textures.size() > 1 ? mesh_.faceCount() : 0);
    result.mesh = std::move(mesh_);
    return result;
  }

 private:
  void readVertices(PlyItems& items) {
    if (!items.has(kX) || !items.has(kY)) file_.fail("the vertices have no x and y");
    const bool hasNormals = items.has(kNormalX), hasUvs = items.has(kU), hasColors = items.has(kRed),
               hasAlphas = items.has(kAlpha), hasRadii = items.has(kRadius);
    for (size_t i = 0; i < vertexCount_; ++i) {
      items.next();
      const Vec3d& position = positions_.emplace_back(items.exact(kX), items.exact(kY), items.exact(kZ));
      if (!std::ranges::all_of(std::array{position.x, position.y, position.z}, isUsableNumber)) {
        file_.fail(fmt::format("a vertex needs numbers up to {:g}", kLargestNumber));
      }
      if (hasNormals) {
        mesh_.rest.normals.emplace_back(items.number(kNormalX), items.number(kNormalY), items.number(kNormalZ));
      }
      if (hasUvs) mesh_.uvs.emplace_back(items.number(kU), items.number(kV));
      if (hasColors) mesh_.colors.push_back(items.color());
      if (hasRadii) radii_.push_back(std::max(items.number(kRadius), 0.0F));
      if (hasAlphas) mesh_.alphas.push_back(std::min(items.channel(kAlpha), 1.0F));
    }
  }

  void addCorner(double index) {
    if (!(index >= 0 && index < double(vertexCount_) && index == std::floor(index))) {
      file_.fail(fmt::format("there is no vertex {}; the file has {}, counted from 0", index, vertexCount_));
    }
    if (mesh_.cornerVertices.size() == std::numeric_limits<int>::max()) file_.fail("the faces have over 2^31 corners");
    mesh_.cornerVertices.push_back(int(index));
  }

  void addFace(const PlyItems& items, bool hasColor) {
    const std::vector<double>&indices = items.list(kIndices), &uvs = items.list(kCornerUvs);
    // Some exporters write loose edges and points as faces.
    if (indices.size() < 3) return;
    if (uvs.size() == 2 * indices.size()) {
      cornerUvs_.resize(mesh_.cornerVertices.size(), Vec2f(0));
      const auto usable = [&](size_t i) { return isUsableNumber(uvs[i]) ? float(uvs[i]) : 0; };
      for (size_t i = 0; i < uvs.size(); i += 2) cornerUvs_.emplace_back(usable(i), usable(i + 1));
    }
    for (const double index : indices) addCorner(index);
    mesh_.faceStarts.push_back(int(mesh_.cornerVertices.size()));
    if (hasColor) cornerColors_.resize(mesh_.cornerVertices.size(), items.color());
    if (const size_t count = file_.textures().size(); count > 1) {
      mesh_.faceSubsets.resize(mesh_.faceCount(), int(std::clamp(items.number(kTexture), 0.0F, float(count - 1))));
    }
  }

  /// An index of -1 starts a new strip.
  void addStrips(const std::vector<double>& indices) {
    for (size_t i = 0, start = 0; i < indices.size(); ++i) {
      if (indices[i] == -1) start = i + 1;
      if (i < start + 2) continue;
      const size_t odd = (i - start) % 2;
      const std::array corners{indices[i - 2 + odd], indices[i - 1 - odd], indices[i]};
      if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;
      for (const double index : corners) addCorner(index);
      mesh_.faceStarts.push_back(int(mesh_.cornerVertices.size()));
    }
  }

  /// Only vertices have colours, so each face gets vertices of its own.
  void paintFaces() {
    std::vector<Vec3f> positions;
    for (int& vertex : mesh_.cornerVertices) {
      positions.push_back(mesh_.rest.positions[vertex]);
      vertex = int(positions.size()) - 1;
    }
    cornerColors_.resize(positions.size(), Vec3f(1));
    mesh_.rest.positions = std::move(positions);
    mesh_.colors = std::move(cornerColors_);
    mesh_.alphas.clear();
  }

  /// They are sRGB. Some programs write bytes as floats.
  void decodeColors() {
    const bool areBytes = std::ranges::any_of(mesh_.colors, [](const Vec3f& color) { return greatest(color) > 2; });
    for (Vec3f& color : mesh_.colors) {
      for (int i = 0; i < 3; ++i) color[i] = float(srgbToLinear(std::min(color[i] / (areBytes ? 255 : 1), 2.0F)));
    }
  }

  PlyFile& file_;
  size_t vertexCount_ = 0;
  Mesh mesh_;
  std::vector<Vec3d> positions_;
  std::vector<float> radii_;
  std::vector<Vec2f> cornerUvs_;
  std::vector<Vec3f> cornerColors_;
};

}  // namespace

PlainMesh parsePly(std::string_view bytes, const std::string& fileName) {
  PlyFile file(bytes, fileName);
  PlyAssembler assembler(file);
  for (const PlyElement& element : file.elements()) assembler.read(element);
  return assembler.finish();
}

}  // namespace olema
