from learn_to_admit.cli import main

main()
