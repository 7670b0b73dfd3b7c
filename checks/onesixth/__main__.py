from onesixth.cli.app import main

main()
