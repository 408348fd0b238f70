if(TARGET bench_programs AND TARGET starchef_cli)
    set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/bench STARCHEF_BUILD=${PROJECT_BINARY_DIR})
    if(TARGET starchef_chase)
        list(APPEND environment STARCHEF_CHASE=$<TARGET_FILE:starchef_chase>)
    endif()
    starchef_add_pytest(bench_checks test_checks.py ENVIRONMENT ${environment} LABELS no-sanitize)
    starchef_add_pytest(bench_measurements test_measurements.py ENVIRONMENT ${environment}
        LABELS no-sanitize)
    # PoCL would spend minutes optimizing kernels that the device tests have already compiled.
    starchef_add_pytest(bench_quick test_quick.py LABELS slow opencl TIMEOUT 900
        ENVIRONMENT ${environment} POCL_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/devices/pocl
                    POCL_EXTRA_BUILD_FLAGS=-cl-opt-disable)
endif()
