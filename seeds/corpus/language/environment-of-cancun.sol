contract C {
    function f() public view returns (bool) {
        return block.basefee + block.blobbasefee > 0 && block.prevrandao == block.difficulty && blobhash(9) == 0;
    }
}
// ====
// EVMVersion: >=cancun
// ----
// f() -> true
