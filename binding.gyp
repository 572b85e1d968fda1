# The zig builds read the flags from here too, so keep it JSON, with comments on lines of their own.
{
  "targets": [
    {
      "target_name": "impexp",
      "sources": ["<!@(node scripts/sources.js)"],
      "include_dirs": [
        "<!(node -p \"require('./scripts/sqlite-headers').includeDir\")",
        "<!(node -p \"require('node-addon-api').include_dir\")"
      ],
      "defines": [
        # Asserts are for the sanitizer builds in test/c.
        "NDEBUG",
        "NAPI_VERSION=8",
        "NAPI_DISABLE_CPP_EXCEPTIONS",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"
      ],
      # Without -ffp-contract=off, arm64 would fuse value * scale + offset and round it differently.
      "cflags": ["-O3", "-fvisibility=hidden", "-ffp-contract=off"],
      "cflags_c": ["-std=gnu11"],
      "xcode_settings": {
        "GCC_C_LANGUAGE_STANDARD": "gnu11",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
        "OTHER_CFLAGS": ["-ffp-contract=off"]
      },
      "msvs_settings": {
        "VCCLCompilerTool": {
          # Node passes its C++ standard to every file, which MSVC refuses beside a C standard.
          "AdditionalOptions/": [["exclude", "^[-/]std:c"]],
          "AdditionalOptions": ["/utf-8"],
          "LanguageStandard": "stdcpp17",
          "LanguageStandard_C": "stdc11"
        }
      },
      "conditions": [
        # Weak Node-API symbols let the same file load in hosts without Node.
        ["OS!='win'", { "defines": ["NAPI_EXTERN=__attribute__((weak,visibility(\"default\")))"] }],
        ["OS=='win'", { "defines": ["_CRT_SECURE_NO_WARNINGS"], "libraries": ["advapi32.lib"] }],
        ["OS=='linux'", {
          "cflags": ["-ffunction-sections", "-fdata-sections"],
          "libraries": ["-ldl"],
          # nodelete: a connection may outlive the worker thread that loaded the addon.
          # Bsymbolic: SQLite loads extensions globally, and a copy must not call into the first one.
          "ldflags": [
            "-static-libstdc++",
            "-static-libgcc",
            "-Wl,--gc-sections,-z,nodelete,-Bsymbolic",
            "-Wl,--version-script=../csrc/exports.map"
          ]
        }]
      ]
    }
  ]
}
