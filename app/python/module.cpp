// The compiled half of the `olema` module. olema/_native.pyi says what it offers the other half.
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "app/python/array_image.h"
#include "app/python/document.h"
#include "app/python/session.h"

namespace olema {
namespace py = pybind11;
namespace {

/// Files' names, and so messages, need not be UTF-8.
py::str textOf(const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "backslashreplace"); }

/// What a scene has warned of, from any thread.
class Warnings {
 public:
  void add(const std::string& message) {
    const std::scoped_lock lock(mutex_);
    messages_.push_back(message);
  }
  std::vector<std::string> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(messages_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> messages_;
};

/// A scene that has been copied from Python, and is read by the first call that needs it.
class OpenScene {
 public:
  /// `scene` is a path as bytes, or a dict. `passes` is YAML.
  OpenScene(std::shared_ptr<Session> session, const py::object& scene, const std::optional<std::string>& passes,
            const py::dict& images)
      : session_(std::move(session)), source_(py::isinstance<py::bytes>(scene) ? scene.cast<std::string>() : "scene") {
    if (!py::isinstance<py::bytes>(scene)) source_.document = documentOf(scene);
    if (passes) options_.overrides.push_back({"image.passes", *passes, "passes"});
    for (const auto& [name, pixels] : images) {
      options_.images.emplace_back(name.cast<std::string>(), imageOf(name.cast<std::string>(), pixels));
    }
    options_.assets = session_->assets();
    options_.warn = [warnings = warnings_](const std::string& message) { warnings->add(message); };
  }

  using Work = std::function<void(Engine&, const SceneFile&, const RenderControl&)>;
  void run(const Work& work) {
    session_->run([&](Engine& engine, const RenderControl& control) {
      if (!file_) file_ = engine.open(source_, options_);
      work(engine, *file_, control);
    });
  }

  [[nodiscard]] const ImageSettings& image() const { return file_->imageSettings(); }
  py::list takeWarnings() {
    py::list all;
    for (const std::string& message : warnings_->take()) all.append(textOf(message));
    return all;
  }

 private:
  std::shared_ptr<Session> session_;
  SceneSource source_;
  SceneOptions options_;
  std::shared_ptr<Warnings> warnings_ = std::make_shared<Warnings>();
  std::unique_ptr<SceneFile> file_;
};

class RenderedFrame {
 public:
  RenderedFrame(std::shared_ptr<OpenScene> scene, std::optional<int> frame) : scene_(std::move(scene)) {
    scene_->run([&](Engine& engine, const SceneFile& file, const RenderControl& control) {
      engine.run(file, [&] {
        contents_ = file.at(frame.value_or(file.firstFrame()));
        sharp_ = contents_.sharp ? contents_.sharp : std::make_shared<Scene>(file.sharpAt(contents_.frame));
      });
      image_ = std::make_unique<FrameImage>(engine.render(file, contents_, control));
      contents_.next = contents_.previous = nullptr;
    });
  }

  [[nodiscard]] int number() const { return contents_.frame; }
  [[nodiscard]] std::vector<std::string_view> passes() const {
    std::vector<std::string_view> names;
    for (const Pass pass : scene_->image().passes) names.push_back(nameOf(pass));
    return names;
  }

  /// Of the pass with that name, or else of the picture.
  [[nodiscard]] py::array_t<float> channels(const std::string& name) const {
    const std::vector<Pass>& all = scene_->image().passes;
    const auto found = std::ranges::find(all, name, nameOf);
    const std::optional pass = found != all.end() ? std::optional(*found) : std::nullopt;
    py::array_t<float> array(
        {image_->window.height(), image_->window.width(), pass ? int(channelsOf(*pass).size()) : 4});
    image_->copyChannels(scene_->image(), pass, {array.mutable_data(), size_t(array.size())});
    return array;
  }

  [[nodiscard]] std::string annotations() const {
    std::string json;
    scene_->run([&](Engine& engine, const SceneFile& file, const RenderControl& control) {
      json = engine.annotate(file, *sharp_, control);
    });
    return json;
  }

  void save(const std::string& path) const {
    scene_->run([&](Engine& engine, const SceneFile& file, const RenderControl& /*control*/) {
      engine.run(file, [&] { image_->save(file, contents_, OutputName(path)); });
    });
  }

 private:
  std::shared_ptr<OpenScene> scene_;
  // Kept, since the files that they were read from may change.
  Scene contents_;
  std::shared_ptr<const Scene> sharp_;
  std::unique_ptr<const FrameImage> image_;
};

py::tuple track(OpenScene& scene, const py::array_t<float, py::array::c_style>& given, std::optional<int> frame,
                const std::vector<int>& frames) {
  const size_t count = given.size() / 2;
  std::vector<Vec2f> pixels(count);
  for (size_t i = 0; i < count; ++i) pixels[i] = {given.data()[2 * i], given.data()[2 * i + 1]};
  std::vector<std::vector<TrackedPoint>> tracks;
  scene.run([&](Engine& engine, const SceneFile& file, const RenderControl& control) {
    tracks = engine.track(file, frame.value_or(file.firstFrame()), pixels, frames, control);
  });
  py::array_t<float> places({count, tracks.size(), size_t{2}});
  py::array_t<bool> visible({count, tracks.size()});
  for (size_t time = 0; time < tracks.size(); ++time) {
    for (size_t i = 0; i < count; ++i) {
      std::copy_n(tracks[time][i].pixel.getValue(), 2, places.mutable_data(i, time));
      *visible.mutable_data(i, time) = tracks[time][i].isVisible;
    }
  }
  return py::make_tuple(places, visible);
}

void raiseInPython(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11's signature
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& mistake) {
    PyErr_SetObject(py::module_::import("olema._errors").attr("SceneError").ptr(), textOf(mistake.what()).ptr());
  } catch (const std::system_error& failure) {
    PyErr_SetObject(PyExc_OSError, py::make_tuple(failure.code().value(), textOf(failure.what())).ptr());
  }
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  module.attr("version") = OLEMA_VERSION;
  py::register_local_exception_translator(raiseInPython);
  module.def("before_fork", &Session::beforeFork);
  module.def("after_fork", &Session::afterFork);
  module.def("before_exit", &Session::beforeExit);
  py::class_<Session, std::shared_ptr<Session>>(module, "Session").def(py::init<int, size_t>());
  py::class_<OpenScene, std::shared_ptr<OpenScene>>(module, "Scene")
      .def(py::init<std::shared_ptr<Session>, const py::object&, const std::optional<std::string>&, const py::dict&>())
      .def("take_warnings", &OpenScene::takeWarnings)
      .def("track", &track);
  py::class_<RenderedFrame>(module, "Frame")
      .def(py::init<std::shared_ptr<OpenScene>, std::optional<int>>())
      .def("number", &RenderedFrame::number)
      .def("passes", &RenderedFrame::passes)
      .def("channels", &RenderedFrame::channels)
      .def("annotations", &RenderedFrame::annotations)
      .def("save", &RenderedFrame::save);
}

}  // namespace olema
