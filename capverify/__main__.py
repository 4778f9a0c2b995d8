from capverify.cli import main

main()
