#include "app/cli/command_line.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "app/blender/shot_import.h"
#include "app/cli/check_command.h"
#include "app/cli/compare_command.h"
#include "app/cli/farm_command.h"
#include "app/cli/progress.h"
#include "app/cli/render_command.h"
#include "app/cli/study_command.h"
#include "core/error.h"
#include "core/spelling.h"

namespace olema {
namespace {

/// Always in decimal: CLI11 would read frame 0010 as 8.
CLI::Option* addInteger(CLI::App& command, const std::string& flag, std::optional<int>& value, int low, int high,
                        const std::string& help) {
  const auto parse = [flag, &value, low, high](const std::string& text) {
    int number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || number < low || number > high) {
      throw InputError(fmt::format("{}: '{}' must be a whole number from {} to {}{}", flag, text, low, high,
                                   flag == "--frame" ? "; --frames takes several" : ""));
    }
    value = number;
  };
  return command.add_option_function<std::string>(flag, parse, help)->type_name("N");
}

/// Flags that change the scene are applied in the order in which they are given, so the last one wins.
void addSceneFlag(CLI::App& command, SceneArguments& arguments, const std::string& flag, const std::string& valueName,
                  const std::string& help) {
  const auto record = [flag, &arguments](const std::string& value) { arguments.changes.push_back({flag, value}); };
  command.add_option_function<std::string>(flag, record, help)->type_name(valueName)->trigger_on_parse();
}

void addSimd(CLI::App& command, std::optional<std::string>& name) {
  command.add_option("--simd", name, "AVX-512, AVX2 or SCALAR; by default the CPU's best")->type_name("NAME");
}

void addSceneArguments(CLI::App& command, SceneArguments& arguments) {
  command.add_option("SCENE", arguments.path, "A YAML scene, a .blend, or a bare .obj, .gltf, .glb, .ply or .stl")
      ->required()
      ->type_name("");
  addSceneFlag(command, arguments, "--rasterizer", "NAME", fmt::to_string(fmt::join(rasterizerNames(), ", ")));
  addSceneFlag(command, arguments, "--samples", "N", "Samples a pixel: a square up to 1024");
  addSceneFlag(command, arguments, "--resolution", "WxH", "The picture's size, such as 1920x1080");
  addSceneFlag(command, arguments, "--set", "PATH=YAML", "Replace any key, such as camera.fov=30; repeatable");
  addInteger(command, "--threads", arguments.threads, 1, kMaxThreads,
             "By default SLURM_CPUS_PER_TASK, or all granted cores");
  addSimd(command, arguments.simd);
  command.add_flag("--quiet", arguments.quiet, "Show only warnings and errors");
}

/// The shell leaves the tilde of `--output=~/a.png`, which would make a folder of that name.
std::string withHomeFolder(const std::string& path) {
  const char* home = std::getenv("HOME");
  return home != nullptr && path.starts_with("~/") ? home + path.substr(1) : path;
}

template <class Names>
CLI::Option* addOutput(CLI::App& command, Names& output, const std::string& endings) {
  return command.add_option("-o,--output", output, endings + "; #### or %04d stands for the frame's number")
      ->required()
      ->transform(withHomeFolder)
      ->type_name("OUT");
}

CLI::Option* addFrames(CLI::App& command, std::optional<std::string>& frames) {
  return command.add_option("--frames", frames, "Such as 1-48, 1001-1100x2 or 1,5,9-12")->type_name("LIST");
}

void addFrameOrFrames(CLI::App& command, std::optional<int>& frame, std::optional<std::string>& frames) {
  constexpr int kFarthestFrame = 1'000'000'000;
  addInteger(command, "--frame", frame, -kFarthestFrame, kFarthestFrame, "This frame alone")
      ->excludes(addFrames(command, frames));
}

void addReportFolder(CLI::App& command, std::string& folder) {
  command.add_option("-o,--output", folder, "Where index.html and its files go")
      ->required()
      ->transform(withHomeFolder)
      ->type_name("FOLDER");
}

CLI::App* addRenderCommand(CLI::App& program, RenderArguments& arguments) {
  CLI::App& command = *program.add_subcommand("render", "Render a frame, a sequence or a movie");
  addOutput(command, arguments.outputs, "A .exr, .png or .mp4 file; repeatable")->allow_extra_args(false);
  addFrameOrFrames(command, arguments.frame, arguments.frames);
  CLI::Option* resume = command.add_flag("--resume", arguments.resume, "Keep frames that are whole and up to date");
  command.add_flag("--keep-stale", arguments.keepStale, "Keep any whole frame")->needs(resume);
  command.add_option("--stats", arguments.stats, "Write each frame's times and counts")
      ->transform(withHomeFolder)
      ->type_name("FILE.json");
  command.add_option("--annotations", arguments.annotations, "Write each frame's camera, poses and boxes")
      ->transform(withHomeFolder)
      ->type_name("FILE.json");
  addSceneArguments(command, arguments.scene);
  command.add_option("--snapshot", arguments.scene.snapshot, "Read the scene from the copy that `olema farm` made")
      ->type_name("FOLDER");
  return &command;
}

CLI::App* addCheckCommand(CLI::App& program, CheckArguments& arguments) {
  CLI::App& command = *program.add_subcommand("check", "List a scene's mistakes, and what it holds, without rendering");
  addFrameOrFrames(command, arguments.frame, arguments.frames);
  addSceneArguments(command, arguments.scene);
  return &command;
}

CLI::App* addImportCommand(CLI::App& program, std::string& shot, std::string& scene) {
  CLI::App& command = *program.add_subcommand("import", "Turn a Blender shot into a scene that needs no Blender");
  command.add_option("SHOT", shot, "A .blend file")->required()->type_name("");
  command.add_option("-o,--output", scene, "The scene; its arrays and pictures go in a folder beside it")
      ->required()
      ->transform(withHomeFolder)
      ->type_name("FILE.yaml");
  return &command;
}

CLI::App* addFarmCommand(CLI::App& program, FarmArguments& arguments) {
  constexpr int kLargestChunk = 1'000'000;
  CLI::App& command = *program.add_subcommand("farm", "Render a sequence on a Slurm cluster");
  addOutput(command, arguments.output, "A .exr or .png file");
  addFrames(command, arguments.frames);
  addInteger(command, "--chunk", arguments.chunk, 1, kLargestChunk, "Frames a task; by default 10");
  CLI::Option* wait = command.add_flag("--wait", arguments.wait, "Show progress until the job ends");
  command.add_flag("--dry-run", arguments.dryRun, "Print the job's script, and submit nothing")->excludes(wait);
  addSceneArguments(command, arguments.scene);
  command.footer("Whatever follows -- goes to sbatch, such as: -- --partition=render --cpus-per-task=16");
  return &command;
}

CLI::App* addCompareCommand(CLI::App& program, CompareArguments& arguments) {
  constexpr int kMostRuns = 100;
  CLI::App& command =
      *program.add_subcommand("compare", "Set rendering modes' pictures, costs and errors side by side");
  addReportFolder(command, arguments.folder);
  addFrameOrFrames(command, arguments.frame, arguments.frames);
  command.add_option("--modes", arguments.modes, "Such as decoupled,interleave:tile=4; by default every rasterizer")
      ->type_name("LIST");
  addInteger(command, "--runs", arguments.runs, 1, kMostRuns, "Times are the least of this many; by default 3");
  addSceneArguments(command, arguments.scene);
  return &command;
}

CLI::App* addStudyCommand(CLI::App& program, StudyArguments& arguments) {
  CLI::App& command = *program.add_subcommand("study", "Repeat the papers' experiments on rasterizing and shading");
  addReportFolder(command, arguments.folder);
  command.add_flag("--quick", arguments.quick, "Fewer settings, and fewer micropolygons");
  addSimd(command, arguments.simd);
  return &command;
}

void checkCommandName(CLI::App& program, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* command : program.get_subcommands({})) names.push_back(command->get_name());
  if (word.starts_with('-') || std::count(names.begin(), names.end(), word) > 0) return;
  const bool isFile = word.find('.') != std::string::npos;
  throw InputError(
      fmt::format("olema: there is no command '{}'; {}", word,
                  isFile ? "to render it, run: olema render SCENE -o picture.png" : suggestName(word, names)));
}

/// Names the first argument that the command has no use for. CLI11 would list them all, backwards.
void refuseLeftovers(const CLI::App& program) {
  const std::vector<std::string> left = program.remaining(/*recurse=*/true);
  if (left.empty() || program.get_subcommands().empty()) return;
  const CLI::App& command = *program.get_subcommands().front();
  if (!left.front().starts_with('-')) {
    const CLI::Option* output = command.get_option_no_throw("--output");
    const char* hint =
        output != nullptr && output->empty() ? "the output needs -o" : "a value with spaces needs quotes";
    throw InputError(fmt::format("olema {}: '{}' follows no flag; {}", command.get_name(), left.front(), hint));
  }
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) flags.push_back("--" + name);
  }
  const std::string flag = left.front().substr(0, left.front().find('='));
  throw InputError(
      fmt::format("olema {}: there is no flag {}; {}", command.get_name(), flag, suggestName(flag, flags)));
}

/// Removes `--` and what follows it, and returns the latter.
std::vector<std::string> takeTrailingArguments(std::vector<std::string>& arguments) {
  const auto dashes = std::find(arguments.begin(), arguments.end(), "--");
  if (dashes == arguments.end()) return {};
  std::vector<std::string> trailing(dashes + 1, arguments.end());
  arguments.erase(dashes, arguments.end());
  return trailing;
}

}  // namespace

void runCommandLine(std::vector<std::string> arguments) {
  CLI::App program("Olema renders displaced subdivision surfaces, with motion blur and depth of field.", "olema");
  program.set_version_flag("--version", "olema " OLEMA_VERSION);
  program.require_subcommand(1);
  RenderArguments renderArguments;
  CheckArguments checkArguments;
  FarmArguments farmArguments;
  CompareArguments compareArguments;
  StudyArguments studyArguments;
  std::string shot, importedScene;
  const CLI::App* render = addRenderCommand(program, renderArguments);
  const CLI::App* check = addCheckCommand(program, checkArguments);
  const CLI::App* importing = addImportCommand(program, shot, importedScene);
  const CLI::App* farm = addFarmCommand(program, farmArguments);
  const CLI::App* compare = addCompareCommand(program, compareArguments);
  const CLI::App* study = addStudyCommand(program, studyArguments);

  if (arguments.empty()) throw InputError(program.help());
  if (arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  checkCommandName(program, arguments.front());
  if (arguments.front() == farm->get_name()) farmArguments.sbatchArguments = takeTrailingArguments(arguments);
  try {
    std::reverse(arguments.begin(), arguments.end());  // CLI11 takes them from the back.
    program.parse(arguments);
  } catch (const CLI::Success& request) {
    program.exit(request);
    return;
  } catch (const CLI::ParseError& error) {
    refuseLeftovers(program);
    throw InputError(fmt::format("olema: {}\nRun with --help to see the flags.", error.what()));
  }

  if (render->parsed()) runRender(renderArguments);
  if (check->parsed()) runCheck(checkArguments);
  if (importing->parsed()) importShot(shot, importedScene, printMessage);
  if (farm->parsed()) runFarm(farmArguments);
  if (compare->parsed()) runCompare(compareArguments);
  if (study->parsed()) runStudy(studyArguments);
}

}  // namespace olema
