if(TARGET olema_sequence)
  olema_tests(sequence_tests olema_sequence)
endif()
