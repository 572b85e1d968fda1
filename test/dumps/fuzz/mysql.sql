-- MySQL dump 10.13  Distrib 8.0.36, for Linux (x86_64)
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
/*!50503 SET NAMES utf8mb4 */;
/*!40103 SET TIME_ZONE='+00:00' */;
SET foreign_key_checks = 0;
CREATE DATABASE /*!32312 IF NOT EXISTS*/ `shop` /*!40100 DEFAULT CHARACTER SET utf8mb4 */;
USE `shop`;
DROP TABLE IF EXISTS `person`;
CREATE TABLE `person` (
  `id` int unsigned NOT NULL AUTO_INCREMENT,
  `name` varchar(40) COLLATE utf8mb4_general_ci NOT NULL DEFAULT 'n/a' COMMENT 'it''s',
  `mood` enum('sad','it''s ok') DEFAULT 'sad',
  `tags` set('a','b') DEFAULT NULL,
  `flags` bit(9) DEFAULT b'101',
  `photo` blob,
  `born` date DEFAULT NULL,
  `seen` timestamp(3) NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
  `loud` varchar(50) GENERATED ALWAYS AS (concat(`name`,_utf8mb4'!')) VIRTUAL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `name` (`name`(10)),
  KEY `by_birth` (`born` DESC,`mood`) USING BTREE,
  FULLTEXT KEY `words` (`name`)
) ENGINE=InnoDB AUTO_INCREMENT=9 DEFAULT CHARSET=utf8mb4;
LOCK TABLES `person` WRITE;
/*!40000 ALTER TABLE `person` DISABLE KEYS */;
INSERT INTO `person` (`id`, `name`, `mood`, `tags`, `flags`, `photo`, `born`, `seen`) VALUES (1,'é\'\\\n\0','it\'s ok','a,b',b'11',_binary 'a\0b','2020-02-29','2020-01-01 10:00:00.123'),(2,N'😀',1,'',0x0101,X'00ff','0000-00-00',NULL);
UNLOCK TABLES;
# Keys come later, as from phpMyAdmin.
CREATE TABLE item (
  id bigint NOT NULL,
  owner int unsigned,
  price decimal(30,10) DEFAULT '0.5' CHECK (price >= 0 AND price <> 7),
  weight double DEFAULT (1 + 2),
  serial bigint unsigned,
  note json
) DEFAULT CHARSET=latin1;
START TRANSACTION;
INSERT INTO item VALUES (1,1,12345678901234567890.0123456789,-1.5e-7,18446744073709551615,'{\"a\": [1]}'),(2,NULL,DEFAULT,2 * 3,TRUE,"[]");
INSERT IGNORE INTO item SET id = 3, owner = 2;
COMMIT;
ALTER TABLE item ADD PRIMARY KEY (id), ADD KEY by_birth (owner);
ALTER TABLE item MODIFY id bigint NOT NULL AUTO_INCREMENT, AUTO_INCREMENT=20;
ALTER TABLE item ADD CONSTRAINT owned FOREIGN KEY (owner) REFERENCES person (id) ON DELETE SET NULL ON UPDATE CASCADE;
CREATE TABLE log (at datetime, n smallint, what char(3)) /*!50100 PARTITION BY HASH (n) PARTITIONS 2 */;
ALTER TABLE log ADD COLUMN extra int DEFAULT 4 AFTER n, CHANGE what kind char(4);
CREATE UNIQUE INDEX once ON log (n);
REPLACE INTO log VALUES ('2021-03-04 05:06:07', '12', 1, 34);
UPDATE log SET extra = extra + 1 WHERE n IN (12, 13);
DELETE FROM log WHERE n IS NULL;
RENAME TABLE log TO history;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER=`root`@`localhost`*/ /*!50003 TRIGGER `t` BEFORE INSERT ON `item` FOR EACH ROW BEGIN SET NEW.weight = 1; END */;;
CREATE PROCEDURE p(IN a int) BEGIN SELECT ';'; DELETE FROM item; END ;;
DELIMITER ;
/*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=`root`@`localhost` SQL SECURITY DEFINER */
/*!50001 VIEW `owners` AS select `p`.`id` AS `id`,count(0) AS `n`,ifnull(max(`i`.`weight`),0) AS `most` from (`person` `p` left join `item` `i` on((`i`.`owner` = `p`.`id`))) group by `p`.`id` */;
CREATE VIEW busy (who, how) AS SELECT id, CASE WHEN n BETWEEN 1 AND 5 THEN 'some' ELSE NULL END FROM owners WHERE EXISTS (SELECT 1 FROM item) UNION ALL SELECT 0, 'none' ORDER BY 1 LIMIT 5;
/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
-- Dump completed on 2024-01-01 10:00:00
