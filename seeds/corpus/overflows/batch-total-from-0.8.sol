// SWC-101, as in the BEC token: from 0.8, count * amount panics before the balance check.
pragma solidity >=0.8.0;

contract Payroll {
    uint256 public budget = 100;
    mapping(uint256 => uint256) public owed;

    function payAll(uint256 staff, uint256 wage) public {
        uint256 total = staff * wage;
        require(total <= budget);
        budget -= total;
        for (uint256 i = 0; i < staff; i++) owed[i] = wage;
    }
}
// ----
// payAll(uint256,uint256): 2, 51 -> FAILURE
// payAll(uint256,uint256): 2, 10 ->
// payAll(uint256,uint256): 2, 0x8000000000000000000000000000000000000000000000000000000000000000 -> FAILURE, hex"4e487b71", 0x11
// budget() -> 80
// owed(uint256): 1 -> 10
