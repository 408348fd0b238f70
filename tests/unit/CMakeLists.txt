foreach(name codelets formats qr rayleigh_ritz filter policy solve hard refusals properties)
    starchef_add_cmocka_test(test_${name})
endforeach()

add_library(failing_allocator OBJECT allocator.c)
target_link_libraries(failing_allocator PRIVATE starchef_headers)
target_link_options(failing_allocator INTERFACE
    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign)
starchef_add_cmocka_test(test_memory LIBRARIES failing_allocator)
